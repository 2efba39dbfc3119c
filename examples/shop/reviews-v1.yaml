# A topic whose schemas are kept in a schema registry.
topics:
  - name: reviews
    value:
      codec: avro
      options: {framing: confluent}
      schema: >
        {"type": "record", "name": "Review", "fields": [
          {"name": "sku", "type": "string"},
          {"name": "stars", "type": "int"}]}
