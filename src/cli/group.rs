//! A program in a process group of its own, so that whatever it starts can be ended with it.

use std::io;
use std::process::{Child, Command};

#[cfg(not(unix))]
pub(super) fn spawn(command: &mut Command) -> io::Result<Child> {
    command.spawn()
}

#[cfg(unix)]
pub(super) use unix::spawn;

/// Says that the program has ended by itself, and leaves alone what it has started.
pub(super) fn release() {
    #[cfg(unix)]
    unix::take();
}

/// Ends the program and all that it has started.
pub(super) fn end(child: &mut Child) {
    #[cfg(unix)]
    unix::signal_group(libc::SIGKILL);
    _ = child.kill();
    _ = child.wait();
}

#[cfg(unix)]
mod unix {
    use std::os::unix::process::CommandExt;
    use std::sync::Once;
    use std::sync::atomic::{AtomicI32, Ordering};

    use super::{Child, Command, io};

    /// The group that is running, or 0.
    static GROUP: AtomicI32 = AtomicI32::new(0);

    pub(super) fn take() -> libc::pid_t {
        GROUP.swap(0, Ordering::SeqCst)
    }

    pub(super) fn signal_group(signal: libc::c_int) {
        if let group @ 1.. = take() {
            // SAFETY: the call takes no pointers.
            unsafe { libc::killpg(group, signal) };
        }
    }

    /// A signal for our group, such as a terminal's Ctrl-C, no longer reaches the program by itself.
    extern "C" fn pass_on(signal: libc::c_int) {
        signal_group(signal);
        // SAFETY: both may be called in a handler.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }

    pub(in crate::cli) fn spawn(command: &mut Command) -> io::Result<Child> {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(|| {
            let handler = pass_on as extern "C" fn(libc::c_int) as libc::sighandler_t;
            for signal in [libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGHUP] {
                // SAFETY: the handler only swaps an atomic and sends signals.
                unsafe {
                    // What is ignored, as under `nohup`, stays so.
                    if libc::signal(signal, handler) == libc::SIG_IGN {
                        libc::signal(signal, libc::SIG_IGN);
                    }
                }
            }
        });
        let child = command.process_group(0).spawn()?;
        GROUP.store(child.id() as libc::pid_t, Ordering::SeqCst);
        Ok(child)
    }
}
