"""What stands behind `densest.flows`: the residual network, pseudoflow, and flow along a forest."""
