"""What is built on modulus: centralities, epidemics, batches and Kirchhoff's theorems."""
