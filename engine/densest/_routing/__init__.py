"""From a request to its best answer: options, bids, their ranking, the solvers' turns, searches and sections."""
