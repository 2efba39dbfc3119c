package dev.polytopic.schema;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A Java class with its type arguments filled in. One that is not known is {@code Object}.
 *
 * @param raw the class; {@code Object[]} represents any generic array
 * @param arguments the type arguments, or an array's component
 */
record GenericClass(Class<?> raw, List<GenericClass> arguments) {
    private static final GenericClass UNKNOWN = new GenericClass(Object.class, List.of());

    static GenericClass of(Class<?> raw) {
        return new GenericClass(raw, raw.isArray() ? List.of(of(raw.componentType())) : List.of());
    }

    /** What a type means where a member of this class, or of a supertype, declares it. */
    GenericClass resolve(Type declared) {
        Map<Type, GenericClass> variables = new HashMap<>();
        collectVariables(variables);
        return resolve(declared, variables);
    }

    /** A type argument of a supertype, such as the element of {@code Collection}. */
    GenericClass argumentOf(Class<?> supertype, int index) {
        return resolve(supertype.getTypeParameters()[index]);
    }

    private void collectVariables(Map<Type, GenericClass> variables) {
        TypeVariable<?>[] parameters = raw.getTypeParameters();
        for (int i = 0; i < Math.min(parameters.length, arguments.size()); i++) {
            variables.put(parameters[i], arguments.get(i));
        }
        Stream.concat(Stream.ofNullable(raw.getGenericSuperclass()), Stream.of(raw.getGenericInterfaces()))
                .forEach(supertype -> resolve(supertype, variables).collectVariables(variables));
    }

    private static GenericClass resolve(Type declared, Map<Type, GenericClass> variables) {
        if (declared instanceof Class<?> plain) {
            return of(plain);
        }
        if (declared instanceof ParameterizedType generic) {
            return new GenericClass(
                    (Class<?>) generic.getRawType(),
                    Stream.of(generic.getActualTypeArguments())
                            .map(argument -> resolve(argument, variables))
                            .toList());
        }
        if (declared instanceof GenericArrayType array) {
            return new GenericClass(Object[].class, List.of(resolve(array.getGenericComponentType(), variables)));
        }
        if (declared instanceof WildcardType wildcard) {
            return resolve(wildcard.getUpperBounds()[0], variables);
        }
        return variables.getOrDefault(declared, UNKNOWN);
    }
}
