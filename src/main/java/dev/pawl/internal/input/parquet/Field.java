package dev.pawl.internal.input.parquet;

import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.wording.Words;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.UUID;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;

/** A column, and what its stored values mean. A value of up to eight bytes comes as the bits of a long. */
final class Field {
    private static final long NANOS = 1_000_000_000;
    private static final int JULIAN_DAY_OF_1970 = 2_440_588;

    final String name;
    final Kind kind;
    final Type type;
    final int length;
    final boolean optional;
    private final int leaf;
    private final int scale;
    private final long ticksPerSecond;
    private final boolean universal;

    enum Kind {
        WHOLE,
        UNSIGNED,
        SINGLE,
        DOUBLE,
        HALF,
        DECIMAL,
        BOOLEAN,
        TEXT,
        UUID,
        DATE,
        TIME,
        TIMESTAMP,
        /** Lists, maps, records and plain bytes. */
        OTHER
    }

    Field(String name, int leaf, SchemaElement element) {
        this.name = name;
        this.leaf = leaf;
        this.type = element.isSetType() ? element.getType() : Type.BYTE_ARRAY;
        this.length = type == Type.INT96 ? 12 : element.getType_length();
        this.optional = element.getRepetition_type() == FieldRepetitionType.OPTIONAL;
        LogicalType logical = element.isSetLogicalType() ? element.getLogicalType() : new LogicalType();
        ConvertedType converted = element.getConverted_type();
        String old = converted == null ? "" : converted.name();
        boolean flat = element.isSetType() && element.getRepetition_type() != FieldRepetitionType.REPEATED;
        this.kind = flat ? kind(type, logical, old) : Kind.OTHER;
        this.scale = logical.isSetDECIMAL() ? logical.getDECIMAL().getScale() : element.getScale();
        TimeUnit unit = logical.isSetTIMESTAMP()
                ? logical.getTIMESTAMP().getUnit()
                : logical.isSetTIME() ? logical.getTIME().getUnit() : new TimeUnit();
        this.ticksPerSecond = unit.isSetMILLIS() || old.endsWith("MILLIS")
                ? 1000
                : unit.isSetMICROS() || old.endsWith("MICROS") ? 1_000_000 : NANOS;
        this.universal = logical.isSetTIMESTAMP() && logical.getTIMESTAMP().isIsAdjustedToUTC();
        if (Math.abs(scale) > 400) {
            throw new IllegalArgumentException("a decimal has the scale " + scale);
        }
    }

    /** Older writers give only the converted type, whose name is the last argument. */
    private static Kind kind(Type type, LogicalType logical, String old) {
        if (logical.isSetDECIMAL() || old.equals("DECIMAL")) {
            return Kind.DECIMAL;
        }
        return switch (type) {
            case BOOLEAN -> Kind.BOOLEAN;
            case FLOAT -> Kind.SINGLE;
            case DOUBLE -> Kind.DOUBLE;
            case INT96 -> Kind.TIMESTAMP;
            case INT32, INT64 -> wholeKind(logical, old);
            case FIXED_LEN_BYTE_ARRAY ->
                logical.isSetFLOAT16() ? Kind.HALF : logical.isSetUUID() ? Kind.UUID : Kind.OTHER;
            case BYTE_ARRAY ->
                old.equals("BSON") || logical.isSetGEOMETRY() || logical.isSetGEOGRAPHY() ? Kind.OTHER : Kind.TEXT;
        };
    }

    private static Kind wholeKind(LogicalType logical, String old) {
        if (logical.isSetTIMESTAMP() || old.startsWith("TIMESTAMP")) {
            return Kind.TIMESTAMP;
        } else if (logical.isSetTIME() || old.startsWith("TIME")) {
            return Kind.TIME;
        } else if (logical.isSetDATE() || old.equals("DATE")) {
            return Kind.DATE;
        }
        return old.startsWith("UINT")
                        || (logical.isSetINTEGER() && !logical.getINTEGER().isIsSigned())
                ? Kind.UNSIGNED
                : Kind.WHOLE;
    }

    ColumnMetaData in(RowGroup group) {
        return group.getColumns().get(leaf).getMeta_data();
    }

    boolean isBinary() {
        return type == Type.BYTE_ARRAY || type == Type.FIXED_LEN_BYTE_ARRAY || type == Type.INT96;
    }

    boolean isNumber() {
        return kind.compareTo(Kind.DECIMAL) <= 0;
    }

    boolean isWhole() {
        return kind == Kind.WHOLE || kind == Kind.UNSIGNED || (kind == Kind.DECIMAL && scale == 0);
    }

    boolean isTime() {
        return kind == Kind.DATE || kind == Kind.TIME || kind == Kind.TIMESTAMP;
    }

    double number(long bits) {
        return switch (kind) {
            case SINGLE -> Float.intBitsToFloat((int) bits);
            case DOUBLE -> Double.longBitsToDouble(bits);
            case UNSIGNED ->
                type == Type.INT32
                        ? (double) (bits & 0xffffffffL)
                        : bits >= 0 ? (double) bits : Double.parseDouble(text(bits));
            // Both operands are exact, so the quotient is rounded as the decimal's text would be.
            case DECIMAL ->
                bits >> 52 == bits >> 63 && scale >= 0 && scale <= 22
                        ? (double) bits / Math.pow(10, scale)
                        : BigDecimal.valueOf(bits, scale).doubleValue();
            default -> (double) bits;
        };
    }

    double number(byte[] bytes) {
        if (kind == Kind.DECIMAL) {
            BigInteger unscaled = new BigInteger(bytes);
            return unscaled.bitLength() < Long.SIZE
                    ? number(unscaled.longValue())
                    : new BigDecimal(unscaled, scale).doubleValue();
        }
        int exponent = bytes[1] >> 2 & 0x1f;
        int fraction = (bytes[1] & 3) << 8 | (bytes[0] & 0xff);
        double size = exponent == 0x1f
                ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
                : Math.scalb((double) (exponent == 0 ? fraction : fraction | 1 << 10), Math.max(exponent, 1) - 25);
        return bytes[1] < 0 ? -size : size;
    }

    /** The value as a text file would have it. */
    String text(long bits) {
        return switch (kind) {
            case SINGLE -> Float.toString((float) number(bits));
            case DOUBLE -> Words.number(number(bits));
            case UNSIGNED -> Long.toUnsignedString(type == Type.INT32 ? bits & 0xffffffffL : bits);
            case DECIMAL -> BigDecimal.valueOf(bits, scale).toPlainString();
            case BOOLEAN -> Boolean.toString(bits != 0);
            case DATE -> LocalDate.ofEpochDay(bits).toString();
            case TIME -> Texts.time(LocalTime.ofNanoOfDay(bits * (NANOS / ticksPerSecond)));
            case TIMESTAMP ->
                moment(
                        Math.floorDiv(bits, ticksPerSecond),
                        Math.floorMod(bits, ticksPerSecond) * (NANOS / ticksPerSecond));
            default -> Long.toString(bits);
        };
    }

    String text(byte[] bytes) {
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        return switch (kind) {
            case DECIMAL -> new BigDecimal(new BigInteger(bytes), scale).toPlainString();
            case HALF -> Words.number(number(bytes));
            case UUID -> new UUID(buffer.getLong(), buffer.getLong()).toString();
            case TIMESTAMP ->
                moment(
                        86_400L * (buffer.order(ByteOrder.LITTLE_ENDIAN).getInt(8) - JULIAN_DAY_OF_1970),
                        buffer.getLong(0));
            default -> Texts.decode(bytes, 0, bytes.length);
        };
    }

    private String moment(long seconds, long nanos) {
        LocalDateTime moment =
                LocalDateTime.ofEpochSecond(seconds, 0, ZoneOffset.UTC).plusNanos(nanos);
        return universal ? moment.toInstant(ZoneOffset.UTC).toString() : Texts.moment(moment);
    }
}
