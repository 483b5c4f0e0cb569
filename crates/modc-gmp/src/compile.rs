//! The steps of GMP's own makefiles, as far as the runtime needs them. The source is at `../source`.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, thread};

use crate::command::run;
use crate::{Result, m4};

/// GMP keeps its scratch space on the stack, and the probes keep that from passing over the runtime's guard page.
const FLAGS: &str = "-O2 -fPIC -ffunction-sections -fdata-sections -fstack-clash-protection -Wa,--noexecstack \
    -DHAVE_CONFIG_H -D__GMP_WITHIN_GMP -D__gmpn_cpuid=modc_gmpn_cpuid -I. -Impn -I../source";

/// The files outside `mpn`, which is the layer that `configure` fills.
const FILES: &str = "assert errno mp_clz_tab mp_dv_tab mp_minv_tab tal-reent mpz/add mpz/and mpz/cfdiv_q_2exp \
    mpz/fdiv_q mpz/fdiv_r mpz/gcd mpz/ior mpz/mul mpz/mul_2exp mpz/set mpz/sub mpz/sub_ui mpz/tdiv_q mpz/tdiv_qr \
    mpz/tdiv_r mpz/xor";
/// How the names of the files in `mpn` begin that nothing here reaches, and that are slow or need more tables.
const UNUSED: &str = "bdiv_q binvert broot bsqrt comb_ dcpi1_bdiv divexact divis fib gcdext hgcd2_jacobi hgcd_jacobi \
    jac mu_bdiv mulmid perf pow random redc_n remove rootrem sbpi1_bdiv sec_ sqrlo sqrtrem strongfibo trialdiv";

/// Each generator, its arguments, and the file that it writes.
const TABLES: [(&str, &str, &str); 5] = [
    ("gen-bases", "header 64 0", "mp_bases.h"),
    ("gen-bases", "table 64 0", "mpn/mp_bases.c"),
    ("gen-fac", "64 0", "fac_table.h"),
    ("gen-fib", "header 64 0", "fib_table.h"),
    ("gen-sieve", "64", "sieve_table.h"),
];

pub struct Compiler<'a> {
    pub cc: &'a str,
    /// Where everything runs.
    pub folder: &'a Path,
}

impl Compiler<'_> {
    fn start(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder);
        command
    }

    pub fn command(&self) -> Command {
        let mut words = self.cc.split_whitespace();
        let mut command = self.start(words.next().unwrap_or("cc"));
        command.args(words);
        command
    }

    /// One of the binary utilities for the compiler's target.
    pub fn tool(&self, name: &str) -> Result<Command> {
        Ok(self.start(run(self.command().arg(format!("-print-prog-name={name}")))?.trim_end()))
    }

    pub fn configure(&self, target: &str) -> Result<()> {
        let mut command = self.start("sh");
        command.args(["../source/configure", "--enable-fat", "--disable-shared", "--with-pic", "--host", target]);
        // Left to guess, it would build for this machine's processor alone.
        command.arg(format!("--build={}-unknown-linux-gnu", std::env::consts::ARCH));
        command.args([&format!("CC={}", self.cc), "CFLAGS=-O2", "ABI=64", "M4=none", "gmp_cv_m4_m4wrap_spurious=no"]);
        run(&mut command).map(drop)
    }

    /// The generators run on this machine, whatever the target.
    pub fn generate_tables(&self) -> Result<()> {
        for (generator, arguments, file) in TABLES {
            if !self.folder.join(generator).exists() {
                let mut cc = if self.is_cross()? { self.start("cc") } else { self.command() };
                run(cc.args([&format!("../source/{generator}.c"), "-o", generator, "-lm"]))?;
            }
            let table = run(Command::new(self.folder.join(generator)).args(arguments.split(' ')))?;
            fs::write(self.folder.join(file), table)?;
        }
        Ok(())
    }

    fn is_cross(&self) -> Result<bool> {
        Ok(!run(self.command().arg("-dumpmachine"))?.starts_with(std::env::consts::ARCH))
    }

    /// Gives the objects.
    pub fn compile_all(&self, jobs: usize) -> Result<Vec<String>> {
        let mut files: Vec<String> = FILES.split_whitespace().map(|name| format!("../source/{name}.c")).collect();
        for entry in fs::read_dir(self.folder.join("mpn"))? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            if name.ends_with(".asm") || (name.ends_with(".c") && !UNUSED.split(' ').any(|it| name.starts_with(it))) {
                files.push(format!("mpn/{name}"));
            }
        }
        files.sort();
        let objects: Vec<String> = (0..files.len()).map(|index| format!("{index}.o")).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            indices.take_while(|it| *it < files.len()).try_for_each(|it| self.compile(&files[it], &objects[it]))
        };
        thread::scope(|scope| {
            let workers: Vec<_> = (0..jobs.max(1)).map(|_| scope.spawn(work)).collect();
            workers.into_iter().try_for_each(|worker| worker.join().expect("a worker does not panic"))
        })?;
        Ok(objects)
    }

    /// One file may hold several operations, and is told which is wanted.
    fn compile(&self, file: &str, object: &str) -> Result<()> {
        let operation = Path::new(file).file_stem().unwrap_or_default().display();
        let operation = operation.to_string().replace('-', "_");
        let mut source = file.to_owned();
        if let Some(name) = file.strip_prefix("mpn/").filter(|name| name.ends_with(".asm")) {
            let text = format!("define(`OPERATION_{operation}')define(`PIC')include(`{name}')");
            source += ".s";
            fs::write(self.folder.join(&source), m4::expand(&text, &self.folder.join("mpn"))?)?;
        }
        let mut command = self.command();
        command.args(FLAGS.split(' ')).arg(format!("-DOPERATION_{operation}"));
        run(command.args(["-c", &source, "-o", object])).map(drop)
    }
}
