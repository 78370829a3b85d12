"""The identities behind Habermann's proof."""
