//! Decodes an image's description, with limits on the lengths of its lists.
//!
//! A damaged image may claim any length for a list, and an item of one byte in the file can take over a
//! hundred bytes in memory. Postcard has no limits of its own. So this decoder leaves plain values to
//! postcard, and checks each list's length before reading any of its items.

use std::convert::Infallible;

use postcard::de_flavors::Slice;
use postcard::{DecodeError, DeserializerError, UnexpectedEnd};
use serde::Deserialize;
use serde::de::value::U32Deserializer;
use serde::de::{self, DeserializeSeed, Visitor};

use crate::base::headroom;
use crate::diagnostic::error::{Error, Result};

/// The most bytes in a name or a message in a description.
const LONGEST_STRING: usize = 64 << 10;
/// The decoder checks the available memory each time the lists have grown by this number of bytes.
const PROBE_BYTES: usize = 1 << 20;

/// Pairs of a field name and a limit on the total items in all the lists that have that field name.
pub type ListLimits = Vec<(&'static str, usize)>;

type Malformed = DeserializerError<UnexpectedEnd, Infallible>;
type Decoded<T> = std::result::Result<T, Malformed>;

pub struct Decoder<'de> {
    plain: postcard::Deserializer<'de, Slice<'de>>,
    /// The number of items that each limit still allows.
    limits: ListLimits,
    /// The name of the field that is being read.
    field: &'static str,
    /// The bytes that the decoded lists take. `unprobed` is the part added since the last check of memory.
    footprint: usize,
    unprobed: usize,
    /// Why decoding was refused. It is kept here because postcard's errors drop their message.
    refusal: Option<Error>,
}

/// The items of a list or a tuple, or the fields of a struct.
struct Items<'a, 'de> {
    decoder: &'a mut Decoder<'de>,
    left: usize,
    fields: &'static [&'static str],
    /// True if the items belong to a list whose memory has not been counted yet.
    is_uncounted: bool,
}

impl<'de> Decoder<'de> {
    pub fn new(bytes: &'de [u8], limits: ListLimits) -> Self {
        let plain = postcard::Deserializer::from_bytes(bytes);
        Self { plain, limits, field: "", footprint: 0, unprobed: 0, refusal: None }
    }

    pub fn decode<T: Deserialize<'de>>(&mut self) -> Result<T> {
        T::deserialize(&mut *self).map_err(|cause| self.refusal.take().unwrap_or_else(|| damaged(&cause)))
    }

    /// Returns the bytes that follow the decoded data, and the approximate memory that the decoded lists
    /// take.
    pub fn finish(self) -> Result<(&'de [u8], usize)> {
        Ok((self.plain.finalize().map_err(|cause| damaged(&cause))?, self.footprint))
    }

    fn refuse<T>(&mut self, why: String) -> Decoded<T> {
        self.refusal = Some(Error::setup(why));
        Err(de::Error::custom("refused"))
    }

    fn count_items(&mut self, length: usize) -> Decoded<()> {
        match self.limits.iter_mut().find(|(field, left)| *field == self.field && *left >= length) {
            Some((_, left)) => { *left -= length; Ok(()) }
            None => self.refuse(format!(
                "the image is damaged, or needs a larger `--heap`: its list of `{}` is too long for this machine",
                self.field
            )),
        }
    }

    fn count_bytes(&mut self, bytes: usize) -> Decoded<()> {
        // A vector that doubles can need three times its final size for a moment.
        const PEAK: usize = 3;
        (self.footprint, self.unprobed) =
            (self.footprint.saturating_add(bytes), self.unprobed.saturating_add(bytes));
        if self.unprobed >= PROBE_BYTES
            && !headroom::allows(std::mem::take(&mut self.unprobed).saturating_mul(PEAK))
        {
            return self.refuse("out of memory: there is no room to read the image".into());
        }
        Ok(())
    }

    fn string(&mut self) -> Decoded<&'de str> {
        let text: &str = Deserialize::deserialize(&mut self.plain)?;
        if text.len() > LONGEST_STRING {
            return self.refuse(format!("the image is damaged: its `{}` is too long", self.field));
        }
        // Control characters are escaped when a string is restored, so each byte may become four.
        self.count_bytes(text.len() * "\\x00".len()).map(|()| text)
    }

    fn items<'a>(&'a mut self, left: usize, fields: &'static [&'static str]) -> Items<'a, 'de> {
        Items { decoder: self, left, fields, is_uncounted: false }
    }
}

fn damaged(cause: &Malformed) -> Error {
    let fault: &str = match cause {
        Malformed::Decode(DecodeError::Pop(_)) => "ends too early",
        _ => "holds an invalid value",
    };
    Error::setup(format!("the image is damaged: its description {fault}"))
}

macro_rules! leave_to_postcard {
    ($($method:ident)*) => {
        $(fn $method<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
            self.plain.$method(visitor)
        })*
    };
}

impl<'de> de::Deserializer<'de> for &mut Decoder<'de> {
    type Error = Malformed;

    leave_to_postcard! {
        deserialize_any deserialize_bool deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_i64 deserialize_f64
    }

    // The format uses none of these types. Forwarding rejects them, since postcard refuses `deserialize_any`.
    serde::forward_to_deserialize_any! {
        i8 i16 i32 f32 char unit unit_struct newtype_struct map identifier ignored_any
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        visitor.visit_borrowed_str(self.string()?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        let bytes: &[u8] = Deserialize::deserialize(&mut self.plain)?;
        self.count_bytes(bytes.len()).and_then(|()| visitor.visit_bytes(bytes))
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        let bytes: &[u8] = Deserialize::deserialize(&mut self.plain)?;
        self.footprint = self.footprint.saturating_add(bytes.len());
        visitor.visit_borrowed_bytes(bytes)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        if bool::deserialize(&mut self.plain)? { visitor.visit_some(self) } else { visitor.visit_none() }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        let length: usize = u64::deserialize(&mut self.plain)?.try_into().unwrap_or(usize::MAX);
        self.count_items(length)?;
        visitor.visit_seq(Items { is_uncounted: true, ..self.items(length, &[]) })
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Decoded<V::Value> {
        visitor.visit_seq(self.items(length, &[]))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Decoded<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Decoded<V::Value> {
        visitor.visit_seq(self.items(fields.len(), fields))
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Decoded<V::Value> {
        visitor.visit_enum(self)
    }
}

impl<'de> de::SeqAccess<'de> for Items<'_, 'de> {
    type Error = Malformed;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Decoded<Option<S::Value>> {
        if self.left == 0 {
            return Ok(None);
        } else if std::mem::take(&mut self.is_uncounted) {
            self.decoder.count_bytes(self.left.saturating_mul(size_of::<S::Value>()))?;
        }
        self.left -= 1;
        self.decoder.field = self.fields.split_off_first().unwrap_or(&self.decoder.field);
        seed.deserialize(&mut *self.decoder).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

impl<'de> de::EnumAccess<'de> for &mut Decoder<'de> {
    type Error = Malformed;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Decoded<(S::Value, Self)> {
        let number: u32 = Deserialize::deserialize(&mut self.plain)?;
        Ok((seed.deserialize(U32Deserializer::<Malformed>::new(number))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut Decoder<'de> {
    type Error = Malformed;

    fn unit_variant(self) -> Decoded<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Decoded<S::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Decoded<V::Value> {
        visitor.visit_seq(self.items(length, &[]))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Decoded<V::Value> {
        visitor.visit_seq(self.items(fields.len(), fields))
    }
}
