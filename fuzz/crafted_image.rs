#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hostile::crafted_image(bytes));
