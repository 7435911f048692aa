"""The arithmetic: from what someone reported to kg of CO2e. Imports no Django."""
