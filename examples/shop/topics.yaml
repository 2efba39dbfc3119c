# Five topics in five formats. Each row of events.jsonl goes to the topic that its column "topic" names.
name: shop
topicNameField: topic
topics:
  - name: orders
    partitions: 3
    compression: zstd
    keyFieldName: order.id
    valueFieldsNames: [order.id, order.placedAt, order.total, order.items, customer.name as customer]
    key: {codec: plaintext, schema: BIGINT}
    value: {codec: avro, schemaFile: order.avsc}

  - name: customers
    config: {cleanup.policy: compact}
    keyFieldName: customerId
    valueFieldsNames: [customer.*] # A null customer is a tombstone.
    key: {codec: plaintext}
    value:
      codec: json
      schema: name STRING NOT NULL, city STRING, postcode STRING, since DATE

  - name: payments
    valueFieldsNames: [payment.*]
    value: {codec: protobuf, schemaFile: payment.proto}

  - name: stock
    valueFieldsNames: [stock.*]
    value:
      codec: csv
      schema: sku STRING NOT NULL, warehouse STRING, onHand INT, unitCost DECIMAL(7,2)

  - name: shipments
    valueFieldsNames: [shipment.order as _order, shipment.carrier, shipment.parcel]
    value:
      codec: xml
      schema: _order BIGINT, carrier STRING, parcel ARRAY<STRING>
      options: {rowTag: shipment}
