#![no_main]

modc_fuzz::target!(editor);
