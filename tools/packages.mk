# make packages FOR='test lint' installs what those goals need, in one go, and builds nothing.
NEEDS_packages = $(foreach goal,$(FOR),$(NEEDS_$(goal)))
