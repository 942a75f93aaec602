"""From an optimum to a Plan: frames, indicators, reasons and notes, all verified."""
