rules:
  unpinned-uses:
    config:
      policies:
        # GitHub's and the PyPA's own actions go by their release tags. Any other needs a hash.
        "actions/*": ref-pin
        "pypa/gh-action-pypi-publish": ref-pin
        "*": hash-pin
