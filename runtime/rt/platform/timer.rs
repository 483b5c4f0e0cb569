//! The timer of a profile. It counts the processor's time of the program's thread, so it never cuts a wait short.

use core::cell::Cell;
use core::ffi::{c_int, c_void};
use core::{mem, ptr};

use super::super::global::Global;
use super::file::Error;
use super::processor::Registers;

/// Linux looks at such a timer only at its own ticks, which come every 1 to 10 ms.
const PERIOD: libc::timespec = libc::timespec { tv_sec: 0, tv_nsec: 1_000_000 };

/// What the signal's handler calls. A library has no timer.
static TICK: Global<Cell<fn(&Registers)>> = Global::new(Cell::new(|_| {}));

pub fn nanoseconds_used() -> u64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it writes only the time.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}

extern "C" fn on_signal(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: the system passes the thread's context.
    TICK.get()(&Registers::of(unsafe { &*context.cast() }));
}

/// The signal is one that no library gives a name to, which leaves `SIGPROF` to the program.
pub fn start(tick: fn(&Registers)) -> Result<(), Error> {
    TICK.set(tick);
    let (signal, mut timer) = (libc::SIGRTMIN() + 7, 0 as c_int);
    // SAFETY: zeros are a valid action and event, and the handler has the form that `SA_SIGINFO` asks for. The timer is
    // asked of the system itself, since an older C library has its functions in another file.
    let is_started = unsafe {
        let (mut action, mut event): (libc::sigaction, libc::sigevent) = mem::zeroed();
        action.sa_sigaction = on_signal as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESTART;
        (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, signal);
        event.sigev_notify_thread_id = libc::syscall(libc::SYS_gettid) as c_int;
        let setting = libc::itimerspec { it_interval: PERIOD, it_value: PERIOD };
        libc::sigaction(signal, &action, ptr::null_mut()) == 0
            && libc::syscall(libc::SYS_timer_create, libc::CLOCK_THREAD_CPUTIME_ID, &raw const event, &raw mut timer)
                == 0
            && libc::syscall(libc::SYS_timer_settime, timer, 0, &raw const setting, ptr::null::<c_void>()) == 0
    };
    if is_started { Ok(()) } else { Err(Error::last()) }
}
