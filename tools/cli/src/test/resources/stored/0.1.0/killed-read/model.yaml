topics:
  - name: stored.notes
    value: {codec: json, schema: n INT}
