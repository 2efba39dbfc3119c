id BIGINT, customer STRING
