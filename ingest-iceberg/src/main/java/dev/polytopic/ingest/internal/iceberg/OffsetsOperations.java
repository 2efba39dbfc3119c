package dev.polytopic.ingest.internal.iceberg;

import dev.polytopic.ingest.internal.lake.TableAddress;
import dev.polytopic.ingest.internal.offsets.TableOffsets;
import dev.polytopic.spark.internal.hadoop.FileLocks;
import java.io.IOException;
import java.util.Map;
import org.apache.hadoop.conf.Configurable;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.encryption.EncryptionManager;
import org.apache.iceberg.exceptions.CommitStateUnknownException;
import org.apache.iceberg.hadoop.HadoopTableOperations;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.io.LocationProvider;
import org.jspecify.annotations.Nullable;

/**
 * A table's operations, whose commits also store offsets in a property. A property outlives the snapshots that expire.
 *
 * <p>Iceberg applies a commit again on top of any other that came first. Each of those attempts passes here, and is
 * refused if the other has stored offsets too.
 */
final class OffsetsOperations implements TableOperations {
    private static final String PROPERTY = "polytopic.offsets";

    private final TableOperations table;
    private final TableAddress address;
    private @Nullable TableOffsets next;

    /** Within {@link #asOneCommit}, the table as the steps so far have left it. */
    private @Nullable TableMetadata staged;

    OffsetsOperations(TableOperations table, TableAddress address) {
        this.table = table;
        this.address = address;
    }

    static TableOffsets storedIn(TableMetadata metadata, TableAddress address) {
        String json = metadata.properties().get(PROPERTY);
        return json == null ? TableOffsets.NONE : TableOffsets.parse(json, address.toString());
    }

    /** Sets what the commit stores. Until then it stores nothing, as for a compaction. */
    void store(TableOffsets offsets) {
        next = offsets;
    }

    /** Keeps the commits of some steps in memory, and then makes them as one. That one fails if any other came first. */
    void asOneCommit(Runnable steps) {
        TableMetadata base = table.refresh();
        staged = base;
        steps.run();
        TableMetadata changed = current();
        staged = null;
        commit(base, changed);
    }

    @Override
    public void commit(TableMetadata base, TableMetadata changed) {
        if (staged != null) {
            staged = changed;
            return;
        }
        TableOffsets offsets = next;
        if (offsets == null) {
            commitAlone(base, changed);
            return;
        }
        TableOffsets stored = storedIn(base, address);
        if (stored.revision() != offsets.revision() - 1) {
            // The other commit may be this very one, whose answer was lost. Told so, Iceberg keeps the files.
            throw new CommitStateUnknownException(new IllegalStateException("the table has newer offsets"));
        }
        commitAlone(
                base,
                TableMetadata.buildFrom(changed)
                        .setProperties(Map.of(PROPERTY, offsets.toJson()))
                        .build());
    }

    /** Hadoop's catalog commits by a rename, which on a local disk would replace another job's version. */
    private void commitAlone(TableMetadata base, TableMetadata changed) {
        if (!(table instanceof HadoopTableOperations)) {
            table.commit(base, changed);
            return;
        }
        Path lock = new Path(table.metadataFileLocation(".polytopic.lock"));
        try {
            FileSystem files = table.io() instanceof Configurable hadoop
                    ? FileLocks.fileSystemOf(lock, hadoop.getConf())
                    : FileLocks.fileSystemOf(lock);
            if (files.getUri().getScheme().equals("file")) {
                FileLocks.whileHolding(files, lock, held -> {
                    // A writer that keeps no checksums would leave another's stale.
                    files.delete(new Path(table.metadataFileLocation(".version-hint.text.crc")), false);
                    table.commit(base, changed);
                });
            } else {
                table.commit(base, changed);
            }
        } catch (IOException e) {
            throw new CommitStateUnknownException(e);
        }
    }

    @Override
    public TableMetadata current() {
        return staged == null ? table.current() : staged;
    }

    @Override
    public TableMetadata refresh() {
        return staged == null ? table.refresh() : staged;
    }

    @Override
    public FileIO io() {
        return table.io();
    }

    @Override
    public EncryptionManager encryption() {
        return table.encryption();
    }

    @Override
    public String metadataFileLocation(String name) {
        return table.metadataFileLocation(name);
    }

    @Override
    public LocationProvider locationProvider() {
        return table.locationProvider();
    }

    @Override
    public TableOperations temp(TableMetadata uncommitted) {
        return table.temp(uncommitted);
    }

    @Override
    public long newSnapshotId() {
        return table.newSnapshotId();
    }

    @Override
    public boolean requireStrictCleanup() {
        return table.requireStrictCleanup();
    }
}
