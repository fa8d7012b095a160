//! The REPL, as a script and through a terminal.

use crate::common::{aut_in, folder_with};

#[test]
fn a_script_goes_on_after_errors_and_loses_nothing() {
    let script = "a & b | !c
exists s < t: x(s)
function g(a, b) = a ^ b;
operator f(x) -> (z) {
    z = g(x, x(t - 1)); // an edge
}
:sim x = 1 0 1 1
function g(a, b) = a & b
:sim f x = 1 0 1 1
function g(a) = a;
a & & b
:minimise
:minimize f --max-states 1
:build f --basis nand --json
:equiv f it
:step f x = 1
:step
:step y = 0
:back
:reset
:load lib/turn.aut table.kiss2
:step turn 1
:minimize table --json
:forget it
:save saved.aut
:save lib/turn.aut
:list f
";
    let turn = "use \"bit.aut\";\n// Kept.\nmachine turn(x) -> (z) { state off / ZERO { x => on; else => off; } state on / 1 { else => off; } }\n";
    let folder = folder_with(&[
        ("lib/turn.aut", turn),
        ("lib/bit.aut", "const ZERO = 0;"),
        ("table.kiss2", ".i 1\n.o 1\n- a b 1\n- b a 0\n"),
    ]);
    let finished = aut_in(folder.path(), "repl --message-format short", script.as_bytes());
    let saved = std::fs::read_to_string(folder.path().join("saved.aut")).unwrap();
    insta::assert_snapshot!(format!(
        "{}--- errors, and status {}\n{}--- saved\n{saved}",
        finished.stdout, finished.status, finished.stderr
    ));
    assert_eq!(aut_in(folder.path(), "equiv saved.aut lib/turn.aut", b"").status, 0);
}

#[cfg(target_os = "linux")]
mod through_a_terminal {
    use std::fs::File;
    use std::io::{Read, Write};
    use std::os::fd::FromRawFd;
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command};
    use std::ptr::{null, null_mut};

    struct Terminal(File, Child);

    impl Terminal {
        fn start(home: &Path, no_color: &str) -> Self {
            let (mut ours, mut theirs, size) =
                (0, 0, libc::winsize { ws_row: 40, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 });
            let mut command = Command::new(env!("CARGO_BIN_EXE_aut"));
            // SAFETY: `openpty` gives two new descriptors, and the other calls are safe between `fork` and `exec`.
            let (ours, theirs) = unsafe {
                assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null(), &size), 0);
                _ = [ours, theirs].map(|it| libc::fcntl(it, libc::F_SETFD, libc::FD_CLOEXEC));
                // The alarm ends a REPL that hangs, and so the test.
                command.pre_exec(|| {
                    Ok(_ = (libc::setsid(), libc::ioctl(0, libc::TIOCSCTTY, 0), libc::alarm(120)))
                });
                (File::from_raw_fd(ours), File::from_raw_fd(theirs))
            };
            command.envs([("TERM", "xterm"), ("NO_COLOR", no_color)]).env("XDG_STATE_HOME", home);
            let mut own = Self(
                ours,
                command
                    .stdin(theirs.try_clone().unwrap())
                    .stdout(theirs.try_clone().unwrap())
                    .stderr(theirs)
                    .spawn()
                    .unwrap(),
            );
            drop(command);
            own.answer("", &["aut> "]);
            own
        }

        /// Types keys, and reads until each of the texts has come, in order.
        fn answer(&mut self, keys: &str, texts: &[&str]) -> String {
            self.0.write_all(keys.as_bytes()).unwrap();
            let (mut seen, mut byte) = (Vec::new(), [0]);
            for text in texts {
                while !seen.ends_with(text.as_bytes()) {
                    self.0.read_exact(&mut byte).unwrap_or_else(|_| {
                        panic!("no {text:?} in {:?}", String::from_utf8_lossy(&seen))
                    });
                    seen.extend(byte);
                }
            }
            String::from_utf8_lossy(&seen).into_owned()
        }
    }

    #[test]
    fn editing_completion_history_and_interruption() {
        let home = tempfile::tempdir().unwrap();
        let mut terminal = Terminal::start(home.path(), "");
        assert!(
            terminal
                .answer("operator echoing(x) -> (z) {\r", &["...> "])
                .contains("\x1b[1;34moperator")
        );
        terminal.answer("z = x(t - 3); }\r", &["defined echoing", "aut> "]);
        terminal.answer(":sim --random 1000000000000 --runs 1\r", &["simulating"]);
        terminal.answer("\x03", &["the declarations are kept", "aut> "]);
        terminal.answer(":minim\t ech\t\r", &["echoing: 8 states", "aut> "]);
        terminal.answer("b & a\x01!\r", &["= !b & a", "aut> "]);
        terminal.answer("\x04", &[]);
        assert!(terminal.1.wait().unwrap().success());

        let mut terminal = Terminal::start(home.path(), "1");
        terminal.answer("\x1b[A\r", &["= !b & a", "aut> "]);
        assert!(!terminal.answer("const N = 1;\r", &["defined N", "aut> "]).contains("\x1b[1;34m"));
        terminal.answer(":quit\r", &[]);
        assert!(terminal.1.wait().unwrap().success());
    }
}
