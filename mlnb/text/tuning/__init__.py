"""Fine-tuning: what to train on, the objectives, the loop and the verdict."""
