//! What the solver and the analysis see of a model: geometry and equations, with no names, text or PMI.

use crate::base::ids::{EntityId, Id};
use crate::base::tolerance::Tolerance;
use crate::brep::{Assembly, Bounds, Brep, Face};
use crate::constraint::Link;
use crate::geometry::Element;

#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub elements: &'a [Element],
    /// Also true of the ground.
    pub is_ignored: &'a [bool],
    pub links: &'a [Link],
    pub sizes_are_free: bool,
    pub tolerance: Tolerance,
    /// A millimetre in the model's unit.
    pub millimetre: f64,
    /// The shape whose faces the elements are, if there is one.
    pub brep: Option<&'a Brep>,
    /// Its components, if the constraints speak of them.
    pub assembly: Option<&'a Assembly>,
}

impl<'a> Problem<'a> {
    /// The elements that take part.
    pub fn entities(self) -> impl Iterator<Item = EntityId> + Clone + 'a {
        self.is_ignored.iter().zip(EntityId::all()).filter(|(ignored, _)| !**ignored).map(|(_, entity)| entity)
    }

    pub fn face(self, entity: EntityId) -> Option<&'a Face> {
        self.brep?.faces.get(entity.face()?.index())
    }

    pub fn bounds(self) -> Bounds {
        self.brep
            .map_or_else(|| Bounds::around(self.entities().map(|entity| self.elements[entity].point)), Brep::bounds)
    }

    /// Half the diagonal of the model's box, and at least a millimetre.
    pub fn extent(self) -> f64 {
        (self.bounds().diagonal() / 2.0).max(self.millimetre)
    }
}
