#![no_main]

modc_fuzz::target!(core_text);
