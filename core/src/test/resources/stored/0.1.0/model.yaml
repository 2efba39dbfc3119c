# A model file of release 0.1.0. Later releases must still open it, so never edit it.
name: shop
topicNameField: topic
connection:
  bootstrapServers: ${POLYTOPIC_UNSET_VARIABLE:-127.0.0.1:9093}
  sasl: {mechanism: SCRAM-SHA-512, username: ann, password: secret}
  tls: true
  properties: {client.id: shop}
registry:
  url: http://127.0.0.1:8081
  basic: {username: ann, password: secret}
  headers: {target-sr-cluster: one}
  timeoutMs: 2000
  retries: 1
topics:
  - name: shop.orders
    pattern: shop\.orders\..*
    alias: orders
    partitions: 3
    replicas: 2
    compression: zstd
    config: {retention.ms: 1000}
    keyFieldName: order.id
    valueFieldsNames: [order.id, customer.name as customer]
    headersFieldName: trace
    partitionFieldName: shard
    key: {codec: plaintext}
    value: {codec: csv, schemaFile: order.ddl}
  - name: failures
    value:
      codec: json
      schema: code INT NOT NULL, reason STRING
      options: {allowComments: true}
