package dev.polytopic.protobuf.internal.schema;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.validation.ValidationException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The schema of a generated message class. The class's protobuf-java may be another than ours, so only reflection and
 * bytes pass between the two.
 *
 * @param messageName the message's full name
 * @param descriptorSet its file and all that the file imports
 */
public record GeneratedClass(String messageName, SchemaSource descriptorSet) {
    /** Reads a class's descriptor. */
    public static GeneratedClass of(Class<?> messageClass) {
        try {
            Object descriptor = messageClass.getMethod("getDescriptor").invoke(null);
            // Files, enums and services have descriptors too, but no oneofs.
            call(descriptor, "getOneofs");
            FileDescriptorSet.Builder files = FileDescriptorSet.newBuilder();
            collect(call(descriptor, "getFile"), new HashSet<>(), files);
            return new GeneratedClass(
                    (String) call(descriptor, "getFullName"),
                    SchemaSource.bytes(files.build().toByteArray()));
        } catch (ReflectiveOperationException | InvalidProtocolBufferException e) {
            ValidationException refusal = new ValidationException(messageClass.getName()
                    + " is not a message class with a descriptor; pass a class that protoc generated without the lite"
                    + " option, or the .proto file");
            refusal.addSuppressed(e);
            throw refusal;
        }
    }

    private static void collect(Object file, Set<Object> seen, FileDescriptorSet.Builder files)
            throws ReflectiveOperationException, InvalidProtocolBufferException {
        if (seen.add(call(file, "getName"))) {
            for (Object dependency : (List<?>) call(file, "getDependencies")) {
                collect(dependency, seen, files);
            }
            files.addFile(FileDescriptorProto.parseFrom((byte[]) call(call(file, "toProto"), "toByteArray")));
        }
    }

    private static Object call(Object target, String method) throws ReflectiveOperationException {
        return target.getClass().getMethod(method).invoke(target);
    }
}
