# The same topic after it gained a field. Older messages read with the field's default.
topics:
  - name: reviews
    value:
      codec: avro
      options: {framing: confluent}
      schema: >
        {"type": "record", "name": "Review", "fields": [
          {"name": "sku", "type": "string"},
          {"name": "stars", "type": "int"},
          {"name": "comment", "type": "string", "default": "(none)"}]}
