//! `draw` and `report`.

use aut::{Format, Report};
use serde_json::json;

use super::arguments::{Output, Source};
use super::{Reply, Session, Status, output};

impl Session {
    pub(super) fn draw(
        &mut self,
        source: &Source,
        tree: Option<usize>,
        output: &Output,
    ) -> Result<Reply, Report> {
        output.format("draw", &[Format::Svg])?;
        let design = self.design(source)?;
        let picture = match tree {
            Some(depth) => design.minimize()?.tree(depth)?,
            None => design.picture()?,
        };
        self.hand_over(design.name(), picture, output)
    }

    pub(super) fn report(&mut self, source: &Source, output: &Output) -> Result<Reply, Report> {
        output.format("report", &[Format::Html])?;
        let design = self.design(source)?;
        self.hand_over(design.name(), design.report()?, output)
    }

    fn hand_over(&self, design: &str, text: String, output: &Output) -> Result<Reply, Report> {
        let Some(path) = &output.path else {
            return Ok(Reply {
                status: Status::Yes,
                json: json!({ "design": design, "text": text }),
                text,
            });
        };
        output::write_file(path, text.as_bytes(), &self.inputs)?;
        Ok(Reply {
            status: Status::Yes,
            text: format!("wrote {}\n", path.display()),
            json: json!({ "design": design, "output": path.display().to_string() }),
        })
    }
}
