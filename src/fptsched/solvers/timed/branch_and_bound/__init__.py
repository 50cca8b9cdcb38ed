"""The complete search for small problems under any mix of rules."""
