//! An image's header. Its magic number identifies an image, and its length and checksum detect damage.

use std::io::Read;

use super::bounded::{Decoder, ListLimits};
use super::format::{Additions, Head, Image};
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::file_kind::IMAGE_MAGIC as MAGIC;

const VERSION: u32 = 2;
const HEADER: usize = 24;

/// The bytes after the header of an image whose length and checksum are correct.
pub struct Body<'a> {
    version: u32,
    bytes: &'a [u8],
}

pub struct Contents<'a> {
    pub image: Image<'a>,
    pub additions: Additions,
    /// The bytes of the stretches that `image.memory` lists, one after another.
    pub memory: &'a [u8],
    /// About how many bytes the description's lists and strings take.
    pub footprint: usize,
}

/// The header's fields, which follow the magic number. They are stored little-endian.
struct Header {
    version: u32,
    checksum: u32,
    length: u64,
}

fn refusal(why: &str) -> Error {
    Error::setup(why.into())
}

fn cut_short() -> Error {
    refusal("the image is truncated")
}

impl Header {
    fn read(bytes: &[u8]) -> Result<Self> {
        if bytes.is_empty() || !bytes.iter().zip(MAGIC).all(|(&byte, wanted)| byte == wanted) {
            return Err(refusal("this is not a qwc image"));
        }
        let fields: &[u8] = bytes.get(MAGIC.len()..HEADER).ok_or_else(cut_short)?;
        let [version, checksum, low, high]: [u32; 4] = bytemuck::pod_read_unaligned(fields);
        match version {
            0 => Err(refusal("the image is damaged: it has no version")),
            1..=VERSION => {
                Ok(Self { version, checksum, length: u64::from(high) << u32::BITS | u64::from(low) })
            }
            _ => Err(Error::setup(format!(
                "the image has format {version}, from a newer qwc; this one reads up to {VERSION}"
            ))),
        }
    }

    fn to_bytes(&self) -> Vec<u8> {
        [&MAGIC[..], &self.version.to_le_bytes(), &self.checksum.to_le_bytes(), &self.length.to_le_bytes()]
            .concat()
    }
}

/// Encodes an image: the header, then the description, then the stretches of memory.
pub fn seal(image: &Image, additions: &Additions, memory: &[&[u8]]) -> Result<Vec<u8>> {
    let mut bytes: Vec<u8> = vec![0; HEADER];
    postcard::to_extend(&(image, additions), &mut bytes)
        .map_err(|cause| Error::new(code::OUT_OF_MEMORY, format!("cannot make the image: {cause}")))?;
    headroom::reserve(&mut bytes, memory.iter().map(|stretch| stretch.len()).sum(), "the image")?;
    memory.iter().for_each(|stretch| bytes.extend_from_slice(stretch));
    let (head, body): (&mut [u8], &mut [u8]) = bytes.split_at_mut(HEADER);
    head.copy_from_slice(
        &Header { version: VERSION, checksum: crc32fast::hash(body), length: body.len() as u64 }.to_bytes(),
    );
    Ok(bytes)
}

/// Checks an image's header, length and checksum, and returns its body.
pub fn open(bytes: &[u8]) -> Result<Body<'_>> {
    let (header, body): (Header, &[u8]) = (Header::read(bytes)?, &bytes[HEADER..]);
    if (body.len() as u64) < header.length {
        return Err(cut_short());
    } else if body.len() as u64 > header.length || crc32fast::hash(body) != header.checksum {
        return Err(refusal("the image is damaged: its checksum is wrong"));
    }
    Ok(Body { version: header.version, bytes: body })
}

impl<'a> Body<'a> {
    pub fn head(&self) -> Result<Head<'a>> {
        Decoder::new(self.bytes, Vec::new()).decode()
    }

    pub fn contents(&self, limits: ListLimits) -> Result<Contents<'a>> {
        let mut decoder = Decoder::new(self.bytes, limits);
        let image: Image = decoder.decode()?;
        let additions: Additions = if self.version == 1 { Additions::default() } else { decoder.decode()? };
        decoder.finish().map(|(memory, footprint)| Contents { image, additions, memory, footprint })
    }
}

/// Reads an image from a file. It reads only the length that the header states, plus one byte to detect
/// trailing data.
pub fn read(mut file: impl Read) -> Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    let mut more = |bytes: &mut Vec<u8>, count: u64| {
        file.by_ref()
            .take(count)
            .read_to_end(bytes)
            .map_err(|cause| Error::setup(format!("the image cannot be read: {cause}")))
    };
    more(&mut bytes, HEADER as u64)?;
    let length: u64 = Header::read(&bytes)?.length.saturating_add(1);
    // The stated length may be wrong, so ignore a failure to reserve it. The read fails if memory really runs
    // out.
    let _ = bytes.try_reserve_exact(length.min(1 << 30) as usize);
    more(&mut bytes, length).map(|_| bytes)
}
