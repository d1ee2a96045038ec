package dev.pawl.internal.input.text;

import dev.pawl.internal.wording.InputFault;

/** The libraries that an embedding program inherits only if it asks for them. */
public enum Library {
    PARQUET("org.apache.parquet.column.Encoding", "org.apache.parquet:parquet-column"),
    WORKBOOKS("com.fasterxml.aalto.stax.InputFactoryImpl", "com.fasterxml:aalto-xml"),
    ZSTD("com.github.luben.zstd.Zstd", "com.github.luben:zstd-jni"),
    SNAPPY("org.xerial.snappy.Snappy", "org.xerial.snappy:snappy-java"),
    LZ4("net.jpountz.lz4.LZ4Factory", "at.yawk.lz4:lz4-java"),
    BROTLI("org.brotli.dec.BrotliInputStream", "org.brotli:dec"),
    XZ("org.tukaani.xz.XZInputStream", "org.tukaani:xz");

    private final String witness;
    private final String artifact;

    Library(String witness, String artifact) {
        this.witness = witness;
        this.artifact = artifact;
    }

    /** Refuses that source unless the library is there. */
    public void require(String source) {
        try {
            Class.forName(witness, false, Library.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            throw new InputFault(
                    source + " needs the library " + artifact + "; add it to the program's dependencies", e);
        }
    }
}
