#![no_main]

modc_fuzz::target!(dot_mod);
