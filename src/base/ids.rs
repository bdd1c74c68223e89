//! A type of its own for each kind of number, so that one cannot be passed for another.
//!
//! Each counts from 0, indexes slices and [`Lists`](super::lists::Lists) directly, and takes no more room in an `Option`.

use std::num::NonZeroU32;

/// A place in a list.
pub(crate) trait Id: Copy + Ord + 'static {
    fn new(index: usize) -> Self;

    fn index(self) -> usize;

    /// The first `count` ids.
    fn below(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::new)
    }

    /// Every id in turn, to zip with a list.
    fn all() -> impl Iterator<Item = Self> + Clone {
        Self::below(u32::MAX as usize - 1)
    }
}

impl Id for usize {
    fn new(index: usize) -> Self {
        index
    }

    fn index(self) -> usize {
        self
    }
}

impl Id for u32 {
    fn new(index: usize) -> Self {
        index as u32
    }

    fn index(self) -> usize {
        self as usize
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(NonZeroU32);

        impl Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self(NonZeroU32::MIN)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(out, "{}({})", stringify!($name), self.index())
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                self.index().serialize(out)
            }
        }

        ids!(@index $name, [T]);
        ids!(@index $name, Vec<T>);
    )*};
    (@index $name:ident, $list:ty) => {
        impl<T> std::ops::Index<$name> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $list {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}

ids! {
    /// An entity of a model that moves by itself. The ground comes first, then a shape's faces.
    EntityId;
    /// A constraint of a model.
    ConstraintId;
    /// A face of a shape, in `TopExp::MapShapes` order.
    FaceId;
    /// An edge of a shape, in that order too.
    EdgeId;
    /// A vertex of a shape, in that order too.
    VertexId;
    /// One placed instance of a part in an assembly, which users know as a component.
    OccurrenceId;
    /// A connected component of the constraint graph.
    ComponentId;
    /// A rigid part, the largest first.
    PartId;
    /// An entity's place among the columns of one system.
    Slot;
    /// A constraint's place among the rows of one system: its block of rows.
    Block;
    /// A row of a matrix.
    RowId;
}

impl EntityId {
    /// The hidden entity that `fixed` ties to.
    pub const GROUND: Self = Self(NonZeroU32::MIN);

    /// The face that it is, if its model's shape has that many.
    pub fn face(self) -> Option<FaceId> {
        self.index().checked_sub(1).map(FaceId::new)
    }
}

impl FaceId {
    /// The entity that it is in a model of its shape.
    pub fn entity(self) -> EntityId {
        EntityId::new(self.index() + 1)
    }
}

impl PartId {
    /// The largest part.
    pub const MAIN: Self = Self(NonZeroU32::MIN);
}
