package dev.polytopic.schema;

import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Simple;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the type of a Java record or bean. */
final class JavaTypes {
    private static final int MAX_DEPTH = 50;
    private static final Pattern GETTER = Pattern.compile("(get|is)(\\p{Lu}.*)");
    private static final Map<Class<?>, Type> SCALARS = scalars();

    private final Problems problems = new Problems();
    private final Deque<GenericClass> enclosing = new ArrayDeque<>();

    private JavaTypes() {}

    static Type typeOf(Class<?> javaType) {
        JavaTypes types = new JavaTypes();
        Type type = types.typeOf(GenericClass.of(javaType), javaType.getSimpleName());
        types.problems.throwIfAny();
        return type;
    }

    private Type typeOf(GenericClass java, String path) {
        Type scalar = java.raw().isEnum() ? Simple.STRING : SCALARS.get(java.raw());
        if (scalar != null) {
            return scalar;
        }
        if (enclosing.size() > MAX_DEPTH) {
            // A generic class can contain itself with ever longer arguments, so there is no carrying on.
            throw new ValidationException(
                    java.raw().getSimpleName() + " is nested more than " + MAX_DEPTH + " deep; give the schema as DDL");
        }
        if (enclosing.contains(java)) {
            return refuse(path, java.raw().getSimpleName() + " contains itself, and a table's type cannot");
        }
        enclosing.push(java);
        Type container = containerOf(java, path);
        enclosing.pop();
        return container;
    }

    private Type containerOf(GenericClass java, String path) {
        Class<?> raw = java.raw();
        if (raw == Optional.class) {
            return typeOf(java.argumentOf(Optional.class, 0), path);
        }
        if (raw.isArray() || Collection.class.isAssignableFrom(raw)) {
            GenericClass element = raw.isArray() ? java.arguments().get(0) : java.argumentOf(Collection.class, 0);
            return new Type.ArrayOf(typeOf(element, path + "[]"), !element.raw().isPrimitive());
        }
        if (Map.class.isAssignableFrom(raw)) {
            return new Type.MapOf(
                    typeOf(java.argumentOf(Map.class, 0), path + "[key]"),
                    typeOf(java.argumentOf(Map.class, 1), path + "[]"),
                    true);
        }
        if (raw == Object.class) {
            return refuse(path, "Object, a wildcard or a missing type argument says nothing of the values");
        }
        Map<String, Method> properties = raw.getName().startsWith("java.") ? Map.of() : propertiesOf(raw);
        if (properties.isEmpty()) {
            return refuse(path, raw.getName() + " is no scalar, collection, record with fields or bean with getters");
        }
        List<Type.Field> fields = new ArrayList<>();
        properties.forEach((name, getter) -> {
            GenericClass value = java.resolve(getter.getGenericReturnType());
            fields.add(new Type.Field(
                    name, typeOf(value, path + "." + name), !value.raw().isPrimitive()));
        });
        return new Type.Struct(fields);
    }

    /** Reports a problem, and returns a dummy type so that the other fields are checked too. */
    private Type refuse(String path, String reason) {
        problems.at(path).add(reason + "; change the field's type, or give the schema as DDL");
        return Simple.STRING;
    }

    private static Map<String, Method> propertiesOf(Class<?> raw) {
        Map<String, Method> properties = new LinkedHashMap<>();
        if (raw.isRecord()) {
            Stream.of(raw.getRecordComponents()).forEach(part -> properties.put(part.getName(), part.getAccessor()));
            return properties;
        }
        Map<String, Method> getters = new TreeMap<>();
        for (Method method : raw.getMethods()) {
            propertyName(method)
                    .ifPresent(name -> getters.merge(name, method, (one, other) -> one.isBridge() ? other : one));
        }
        // Reflection returns methods in no order, so use the order of the backing fields. Computed properties follow,
        // by name.
        fieldNames(raw).filter(getters::containsKey).forEach(name -> properties.put(name, getters.get(name)));
        properties.putAll(getters);
        return properties;
    }

    private static Optional<String> propertyName(Method method) {
        Matcher getter = GETTER.matcher(method.getName());
        Class<?> result = method.getReturnType();
        if (!getter.matches()
                || method.getParameterCount() > 0
                || Modifier.isStatic(method.getModifiers())
                || method.getDeclaringClass() == Object.class
                || result == void.class
                || (getter.group(1).equals("is") && result != boolean.class && result != Boolean.class)) {
            return Optional.empty();
        }
        String name = getter.group(2);
        boolean acronym = name.length() > 1 && Character.isUpperCase(name.charAt(1));
        return Optional.of(acronym ? name : Character.toLowerCase(name.charAt(0)) + name.substring(1));
    }

    private static Stream<String> fieldNames(@Nullable Class<?> raw) {
        return raw == null
                ? Stream.empty()
                : Stream.concat(
                        fieldNames(raw.getSuperclass()),
                        Stream.of(raw.getDeclaredFields()).map(java.lang.reflect.Field::getName));
    }

    private static Map<Class<?>, Type> scalars() {
        Map<Class<?>, Type> scalars = new HashMap<>();
        BiConsumer<Type, List<Class<?>>> add = (type, classes) -> classes.forEach(each -> scalars.put(each, type));
        add.accept(Simple.BOOLEAN, List.of(boolean.class, Boolean.class));
        add.accept(Simple.TINYINT, List.of(byte.class, Byte.class));
        add.accept(Simple.SMALLINT, List.of(short.class, Short.class));
        add.accept(Simple.INT, List.of(int.class, Integer.class, OptionalInt.class));
        add.accept(Simple.BIGINT, List.of(long.class, Long.class, OptionalLong.class));
        add.accept(Simple.FLOAT, List.of(float.class, Float.class));
        add.accept(Simple.DOUBLE, List.of(double.class, Double.class, OptionalDouble.class));
        add.accept(new Type.Decimal(38, 18), List.of(BigDecimal.class));
        add.accept(new Type.Decimal(38, 0), List.of(BigInteger.class));
        add.accept(Simple.STRING, List.of(String.class, CharSequence.class, char.class, Character.class));
        add.accept(Simple.STRING, List.of(UUID.class, URI.class, LocalTime.class, ZoneId.class));
        add.accept(Simple.BINARY, List.of(byte[].class, ByteBuffer.class));
        add.accept(Simple.DATE, List.of(LocalDate.class, java.sql.Date.class));
        add.accept(Simple.TIMESTAMP, List.of(Instant.class, OffsetDateTime.class, ZonedDateTime.class));
        add.accept(Simple.TIMESTAMP, List.of(java.util.Date.class, java.sql.Timestamp.class));
        add.accept(Simple.TIMESTAMP_NTZ, List.of(LocalDateTime.class));
        add.accept(Simple.INTERVAL, List.of(Duration.class));
        return Map.copyOf(scalars);
    }
}
