package dev.polytopic.spark.internal.hadoop;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFs;
import org.apache.hadoop.fs.DelegateToFileSystem;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FsConstants;
import org.apache.hadoop.fs.Path;

/**
 * A faster local file system for Spark's checkpoints, which go through Hadoop's {@code FileContext}. It writes the same
 * files as Hadoop's own class, without starting a {@code chmod} and a {@code readlink} process for each.
 */
public final class LocalCheckpoints extends ChecksumFs {
    /** The Spark setting that names this class. */
    public static final String SETTING = "spark.hadoop.fs.AbstractFileSystem.file.impl";

    /** For Hadoop, which makes it by name. */
    LocalCheckpoints(URI uri, Configuration settings) throws IOException, URISyntaxException {
        super(new Raw(uri, settings));
    }

    private static final class Raw extends DelegateToFileSystem {
        Raw(URI uri, Configuration settings) throws IOException, URISyntaxException {
            super(uri, new LocalFiles(), settings, FsConstants.LOCAL_FS_URI.getScheme(), false);
        }

        @Override
        public int getUriDefaultPort() {
            return -1;
        }

        /** The disk follows links by itself. */
        @Override
        public FileStatus getFileLinkStatus(Path path) throws IOException {
            return getFileStatus(path);
        }

        /** Hadoop's default has the rules of HDFS, which refuses a colon. */
        @Override
        public boolean isValidName(String name) {
            return true;
        }
    }
}
