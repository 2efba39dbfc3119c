package dev.polytopic.benchmarks;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DescriptorProtos.MessageOptions;
import com.google.protobuf.Timestamp;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The proto3 descriptor set of a shape, which both sides of a race are given. */
final class Descriptors {
    static final String MESSAGE = "Record";

    private Descriptors() {}

    static byte[] of(Shape shape) {
        DescriptorProto.Builder message = message(MESSAGE, shape.type());
        if (shape == Shape.SPARSE) {
            makeOptional(message);
        }
        FileDescriptorProto timestamp = Timestamp.getDescriptor().getFile().toProto();
        return FileDescriptorSet.newBuilder()
                .addFile(timestamp)
                .addFile(FileDescriptorProto.newBuilder()
                        .setName("record.proto")
                        .setSyntax("proto3")
                        .addDependency(timestamp.getName())
                        .addMessageType(message))
                .build()
                .toByteArray();
    }

    /** Only such fields can be null in proto3. Each is a oneof of its own. */
    private static void makeOptional(DescriptorProto.Builder message) {
        for (FieldDescriptorProto.Builder field : message.getFieldBuilderList()) {
            field.setProto3Optional(true).setOneofIndex(message.getOneofDeclCount());
            message.addOneofDeclBuilder().setName("_" + field.getName());
        }
    }

    private static DescriptorProto.Builder message(String name, StructType type) {
        DescriptorProto.Builder message = DescriptorProto.newBuilder().setName(name);
        for (StructField column : type.fields()) {
            int number = message.getFieldCount() + 1;
            FieldDescriptorProto.Builder field =
                    message.addFieldBuilder().setName(column.name()).setNumber(number);
            DataType element = column.dataType();
            if (element instanceof ArrayType array) {
                field.setLabel(FieldDescriptorProto.Label.LABEL_REPEATED);
                element = array.elementType();
            }
            if (element instanceof MapType map) {
                String entry = Character.toUpperCase(column.name().charAt(0))
                        + column.name().substring(1) + "Entry";
                message.addNestedType(message(
                                entry,
                                new StructType().add("key", map.keyType()).add("value", map.valueType()))
                        .setOptions(MessageOptions.newBuilder().setMapEntry(true)));
                field.setLabel(FieldDescriptorProto.Label.LABEL_REPEATED).setTypeName(entry);
            } else if (element instanceof StructType struct) {
                message.addNestedType(message("Part" + number, struct));
                field.setTypeName("Part" + number);
            } else if (element.equals(DataTypes.TimestampType)) {
                field.setTypeName(".google.protobuf.Timestamp");
            }
            field.setType(typeOf(element));
        }
        return message;
    }

    private static FieldDescriptorProto.Type typeOf(DataType type) {
        return switch (type.typeName()) {
            case "boolean" -> FieldDescriptorProto.Type.TYPE_BOOL;
            case "integer" -> FieldDescriptorProto.Type.TYPE_INT32;
            case "long" -> FieldDescriptorProto.Type.TYPE_INT64;
            case "double" -> FieldDescriptorProto.Type.TYPE_DOUBLE;
            case "string" -> FieldDescriptorProto.Type.TYPE_STRING;
            case "struct", "map", "timestamp" -> FieldDescriptorProto.Type.TYPE_MESSAGE;
            default -> throw new IllegalArgumentException("no shape may hold " + type.sql());
        };
    }
}
