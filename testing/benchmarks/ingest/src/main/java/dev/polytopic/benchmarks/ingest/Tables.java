package dev.polytopic.benchmarks.ingest;

import java.io.IOException;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.IcebergGenerics;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.hadoop.HadoopTables;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.spark.SparkSchemaUtil;
import org.apache.spark.sql.types.StructType;

/** The Iceberg tables of a workload, in a folder, as the referee sees them. */
final class Tables {
    /** So many rows of each table are compared in every column. */
    private static final int WHOLE_ROWS = 1000;

    private final HadoopTables iceberg = new HadoopTables(new Configuration());
    private final Workload workload;
    private final Path folder;

    Tables(Workload workload, Path folder) {
        this.workload = workload;
        this.folder = folder;
    }

    /** For a peer, whose users create typed tables beforehand. That is not counted. */
    void create() {
        Schema schema = SparkSchemaUtil.convert(StructType.fromDDL(Event.DDL));
        workload.topicNames()
                .forEach(name -> iceberg.create(schema, folder.resolve(name).toString()));
    }

    /** Tells whether all rows are committed. A call looks only as far as the first table that lacks some. */
    BooleanSupplier fullness() {
        Queue<String> lacking = new ArrayDeque<>(workload.topicNames());
        return () -> {
            while (!lacking.isEmpty() && rowsOf(load(lacking.element())) >= workload.messages() / workload.topics()) {
                lacking.remove();
            }
            return lacking.isEmpty();
        };
    }

    /** How many commits the first table has had. One that deletes and then appends counts once. */
    long commits() {
        return load(workload.topicNames().get(0)).history().size();
    }

    /** Throws unless each event is in its topic's table once, in its last state, and no other row is. */
    void check() throws IOException {
        BitSet seen = new BitSet(workload.finalRows());
        long changed = 0;
        List<String> names = workload.topicNames();
        for (int index = 0; index < names.size(); index++) {
            checkFirstRows(names.get(index));
            try (CloseableIterable<Record> rows = IcebergGenerics.read(load(names.get(index)))
                    .select("id", "quantity")
                    .build()) {
                for (Record row : rows) {
                    int id = Math.toIntExact((Long) row.getField("id"));
                    if (id % names.size() != index || id >= workload.finalRows() || seen.get(id)) {
                        throw new IllegalStateException(names.get(index) + " has a wrong or second row " + id);
                    }
                    seen.set(id);
                    changed += row.getField("quantity").equals(0) ? 1 : 0;
                }
            }
        }
        if (seen.cardinality() != workload.finalRows()) {
            throw new IllegalStateException("the tables lack the row " + seen.nextClearBit(0));
        }
        if (workload.isUpsert() && changed != workload.messages()) {
            throw new IllegalStateException("only " + changed + " rows have changed");
        }
    }

    private void checkFirstRows(String name) throws IOException {
        try (CloseableIterable<Record> rows = IcebergGenerics.read(load(name)).build()) {
            Iterator<Record> first = rows.iterator();
            for (int count = 0; count < WHOLE_ROWS && first.hasNext(); count++) {
                Event found = eventIn(first.next());
                Event sent = Event.of(found.id(), name);
                if (!found.equals(sent) && !(workload.isUpsert() && found.equals(sent.cancelled()))) {
                    throw new IllegalStateException(name + " has " + found + " in place of " + sent);
                }
            }
        }
    }

    private static Event eventIn(Record row) {
        return new Event(
                (Long) row.getField("id"),
                (String) row.getField("stream"),
                ((OffsetDateTime) row.getField("at")).toInstant().toEpochMilli(),
                (String) row.getField("customer"),
                (String) row.getField("page"),
                (String) row.getField("country"),
                (Double) row.getField("amount"),
                (Integer) row.getField("quantity"),
                (Boolean) row.getField("paid"),
                (String) row.getField("session"));
    }

    private Table load(String name) {
        return iceberg.load(folder.resolve(name).toString());
    }

    private static long rowsOf(Table table) {
        Snapshot newest = table.currentSnapshot();
        return newest == null ? 0 : Long.parseLong(newest.summary().getOrDefault("total-records", "0"));
    }
}
