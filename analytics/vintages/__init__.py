"""Loans followed from their origination, and balances rolled forward."""
