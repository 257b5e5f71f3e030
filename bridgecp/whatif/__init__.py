"""Many solves of one bridge: sweeps, sensitivity and risk."""
