//! Pictures, as SVG.

mod contour;
mod draw;
mod panel;
mod window;

pub(super) use draw::{Member, curves, heights};
pub(super) use panel::Panel;
