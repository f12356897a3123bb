"""What people look at: listings, tables, plots and pages."""
