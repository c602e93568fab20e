//! Pictures, as SVG.

pub(crate) mod answers;
mod contour;
mod draw;
mod panel;
mod window;

pub(crate) use draw::{Member, curves, heights};
pub(crate) use panel::Panel;
