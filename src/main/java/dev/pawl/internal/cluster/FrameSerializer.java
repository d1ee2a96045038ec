package dev.pawl.internal.cluster;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.ActorRefResolver;
import akka.actor.typed.javadsl.Adapter;
import akka.serialization.JSerializer;
import dev.pawl.internal.store.Bytes;

/** Writes a {@link Frame} for Artery, which makes this class by name. */
public final class FrameSerializer extends JSerializer {
    private static final int IDENTIFIER = 0x7061776c;

    private final ExtendedActorSystem system;

    /** A serializer for that system's references. */
    public FrameSerializer(ExtendedActorSystem system) {
        this.system = system;
    }

    @Override
    public int identifier() {
        return IDENTIFIER;
    }

    @Override
    public boolean includeManifest() {
        return false;
    }

    @Override
    public byte[] toBinary(Object message) {
        Frame frame = (Frame) message;
        return new Bytes.Writer(frame.bytes().length + 256)
                .putText(resolver().toSerializationFormat(frame.sender()))
                .putLong(frame.serial())
                .putLong(frame.acknowledged())
                .putByte((byte) (frame.last() ? 1 : 0))
                .putBytes(frame.bytes())
                .toArray();
    }

    @Override
    public Object fromBinaryJava(byte[] bytes, Class<?> manifest) {
        Bytes.Reader in = new Bytes.Reader(bytes);
        return new Frame(
                resolver().resolveActorRef(in.getText()), in.getLong(), in.getLong(), in.getByte() == 1, in.getBytes());
    }

    private ActorRefResolver resolver() {
        return ActorRefResolver.get(Adapter.toTyped(system));
    }
}
