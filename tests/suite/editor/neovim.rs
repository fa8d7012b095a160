//! A real editor, with the lines that the manual gives for it.

use crate::common::folder_with;
use crate::peers::tool;

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_and_mends_a_fault() {
    let folder = folder_with(&[
        (
            "лампа.aut",
            "operator лампа(кнопка) -> (свет) {\n    /* 💡 */ свет = кнопка & кнопкa(t - 1);\n    assert !свет;\n}\n",
        ),
        ("init.lua", include_str!("../../../editors/neovim.lua")),
        ("session.lua", include_str!("session.lua")),
    ]);
    tool(
        folder.path(),
        "nvim",
        &[
            "--headless",
            "-n",
            "-i",
            "NONE",
            "-u",
            "init.lua",
            "лампа.aut",
            "-c",
            "luafile session.lua",
        ],
    );
    insta::assert_snapshot!(std::fs::read_to_string(folder.path().join("seen.txt")).unwrap());
}
