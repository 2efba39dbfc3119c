package dev.polytopic.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.validation.ValidationException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses a registry's URLs. Errors never quote one, since a password could hide anywhere in a malformed URL. */
final class RegistryUrls {
    private static final Pattern GLUE = Pattern.compile(
            "glue://[a-z][a-z0-9-]*[a-z0-9](?:/(?:[\\w$.-]|%23){0,255})?(?:\\?endpoint=([\\w.:/\\[\\]-]+))?");

    private RegistryUrls() {}

    static List<URI> parseAll(String list) {
        if (list.matches("mock://\\p{Alnum}[\\w.-]*")) {
            return List.of(URI.create(list));
        }
        if (list.startsWith("glue:")) {
            return List.of(parseGlue(list));
        }
        String[] texts = list.split(",", -1);
        List<URI> urls = new ArrayList<>();
        for (String text : texts) {
            String name = texts.length == 1 ? "the registry's URL" : "the registry's URL number " + (urls.size() + 1);
            URI url = parse(text.strip().replaceFirst("/+$", ""), name);
            if (url.getRawQuery() != null) {
                throw malformed(name, "it has a query");
            }
            urls.add(url);
        }
        return List.copyOf(urls);
    }

    private static URI parseGlue(String text) {
        Matcher parts = GLUE.matcher(text.strip());
        if (!parts.matches()) {
            throw new ValidationException("the registry's URL is malformed. Write it like glue://eu-west-1/REGISTRY,"
                    + " perhaps with ?endpoint=https://host after it");
        }
        if (parts.group(1) != null) {
            parse(parts.group(1), "the registry's endpoint");
        }
        return URI.create(parts.group());
    }

    static URI parse(String text, String name) {
        if (!text.matches("(?is)https?://.+")) {
            throw malformed(name, "it does not start with http:// or https:// and a host");
        }
        try {
            URI url = new URI(text).parseServerAuthority();
            if (url.getHost() == null || url.getPort() > 65_535) {
                throw malformed(name, "its host or port is not valid");
            }
            if (url.getRawFragment() != null || url.getRawPath().contains("@")) {
                throw malformed(name, "it has a # or a misplaced @");
            }
            return url;
        } catch (URISyntaxException e) {
            throw malformed(name, e.getReason().toLowerCase(Locale.ROOT));
        }
    }

    static URI withoutLogin(URI url) {
        return URI.create(url.toString().replaceFirst("^([^/]*//)[^/]*@", "$1"));
    }

    static Optional<RegistryLogin> loginOf(URI url) {
        return Optional.ofNullable(url.getRawUserInfo()).map(info -> {
            String[] parts = info.split(":", 2);
            return new RegistryLogin.Basic(decode(parts[0]), parts.length == 1 ? "" : decode(parts[1]));
        });
    }

    private static String decode(String text) {
        return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    }

    private static ValidationException malformed(String name, String reason) {
        return new ValidationException(name + " is malformed: " + reason
                + ". Write it like https://host:8081, and percent-encode a password in it");
    }
}
