//! Holes, fillets, patterns and symmetry: what a designer sees in a shape.
