//! A clause-learning constraint engine.
