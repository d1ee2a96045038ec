package dev.pawl.internal.onnx.graph;

import com.google.protobuf.CodedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/** A protocol buffer, written field by field. The callers give the numbers that onnx.proto has for them. */
final class Message {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    private interface Field {
        void writeTo(CodedOutputStream out) throws IOException;
    }

    private Message add(Field field) {
        try {
            CodedOutputStream out = CodedOutputStream.newInstance(bytes, 64);
            field.writeTo(out);
            out.flush();
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Message whole(int number, long value) {
        return add(out -> out.writeInt64(number, value));
    }

    Message text(int number, String value) {
        return add(out -> out.writeString(number, value));
    }

    Message bytes(int number, byte[] value) {
        return add(out -> out.writeByteArray(number, value));
    }

    Message message(int number, Message value) {
        return bytes(number, value.toBytes());
    }

    byte[] toBytes() {
        return bytes.toByteArray();
    }
}
