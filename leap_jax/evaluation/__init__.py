"""One evaluation runner, with its methods, metrics and plots."""
