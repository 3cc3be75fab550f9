"""The proofs: what the steps leave out is bounded here. See docs/proofs.md."""
