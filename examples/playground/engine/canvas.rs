//! The canvas, and the two host words on which the library `canvas.fth` builds.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use qwc::{Error, Machine};

pub const LIBRARY_NAME: &str = "canvas";
pub const LIBRARY: &str = include_str!("canvas.fth");
/// Stands in for the host words in an analysis, whose machine has none.
pub const STAND_INS: &str =
    ": (line) ( x x x x x -- ) drop 2drop 2drop ;  : (box) ( x x x x x -- ) (line) ;\n";

const WIDTH: i64 = 320;
const HEIGHT: i64 = 200;
const BLACK: [u8; 4] = [0, 0, 0, u8::MAX];
/// The pixels after which a slice ends early. A box counts as one step, so a slice of large boxes would take too long.
const PIXELS_PER_YIELD: usize = 1 << 20;

struct Picture {
    pixels: Vec<[u8; 4]>,
    /// The pixels that have been drawn since the page last took the picture.
    drawn: usize,
}

#[derive(Clone)]
pub struct Canvas(Arc<Mutex<Picture>>);

type Shape = fn(&mut Picture, [i64; 4], [u8; 4]);

impl Picture {
    fn fill_box(&mut self, [x, y, width, height]: [i64; 4], colour: [u8; 4]) {
        let columns = x.clamp(0, WIDTH) as usize..x.saturating_add(width.max(0)).clamp(0, WIDTH) as usize;
        for row in y.max(0)..y.saturating_add(height).min(HEIGHT) {
            self.pixels[(row * WIDTH) as usize..][columns.clone()].fill(colour);
            self.drawn += columns.len();
        }
    }

    /// Walks along the longer axis, but only within the canvas, so that a very long line takes no longer.
    fn draw_line(&mut self, [x1, y1, x2, y2]: [i64; 4], colour: [u8; 4]) {
        let is_steep: bool = y1.abs_diff(y2) > x1.abs_diff(x2);
        let [from, start, to, end]: [i64; 4] = if is_steep { [y1, x1, y2, x2] } else { [x1, y1, x2, y2] };
        let slope: f64 =
            if from == to { 0.0 } else { (end as f64 - start as f64) / (to as f64 - from as f64) };
        for along in from.min(to).max(0)..=from.max(to).min(WIDTH) {
            let across = (start as f64 + slope * (along as f64 - from as f64)).round() as i64;
            self.fill_box(if is_steep { [across, along, 1, 1] } else { [along, across, 1, 1] }, colour);
            self.drawn += 1;
        }
    }
}

impl Canvas {
    /// Makes a black canvas, and gives the machine its host words.
    pub fn attach(machine: &mut Machine) -> Result<Self, Error> {
        let canvas =
            Self(Arc::new(Mutex::new(Picture { pixels: vec![BLACK; (WIDTH * HEIGHT) as usize], drawn: 0 })));
        for (name, shape) in [("(line)", Picture::draw_line as Shape), ("(box)", Picture::fill_box)] {
            let own: Self = canvas.clone();
            machine.define(name, move |machine| {
                let ([.., red, green, blue], mut operands) = (machine.pop()?.to_be_bytes(), [0; 4]);
                operands
                    .iter_mut()
                    .rev()
                    .try_for_each(|operand| machine.pop().map(|value| *operand = value))?;
                let mut picture: MutexGuard<Picture> = own.picture();
                shape(&mut picture, operands, [red, green, blue, u8::MAX]);
                if picture.drawn > PIXELS_PER_YIELD {
                    machine.yield_now();
                }
                Ok(())
            })?;
            machine.set_effect("x1 y1 x2 y2 rgb --")?;
        }
        Ok(canvas)
    }

    fn picture(&self) -> MutexGuard<'_, Picture> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns the address of the pixels, if any has been drawn since the last call.
    pub fn take_change(&self) -> Option<usize> {
        let mut picture: MutexGuard<Picture> = self.picture();
        (std::mem::take(&mut picture.drawn) > 0).then(|| picture.pixels.as_ptr().addr())
    }
}
