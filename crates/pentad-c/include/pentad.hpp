// Pentad for C++17: all of pentad.h, owning handles, and a ScriptReader that stands in for that of the Universal Robots
// Client Library. The guide is docs/c.md.
//
// The classes also have their original names, in `urcl`. A program that includes that library's own headers as well
// defines PENTAD_NO_URCL_NAMES first.

#ifndef PENTAD_HPP
#define PENTAD_HPP

#include "pentad.h"

#include <cstdint>
#include <memory>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <variant>
#include <vector>

namespace pentad {

/** Frees any handle of the C API. */
struct Deleter {
    void operator()(pentad_engine *engine) const { pentad_engine_free(engine); }
    void operator()(pentad_source *source) const { pentad_source_free(source); }
    void operator()(pentad_script *script) const { pentad_script_free(script); }
    void operator()(pentad_analysis *analysis) const { pentad_analysis_free(analysis); }
    void operator()(pentad_context *context) const { pentad_context_free(context); }
};

/** Owns an engine, a source, a script, an analysis or a context. */
template <typename Handle> using Owned = std::unique_ptr<Handle, Deleter>;

/** A file cannot be read or included, a limit was reached, or a version is malformed. */
class UrException : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/** A placeholder or a condition names a variable that the data lacks. */
class UnknownVariable : public UrException {
public:
    using UrException::UrException;
};

/** A software version. Versions compare part by part. */
class VersionInformation {
public:
    uint32_t major = 0;
    uint32_t minor = 0;
    uint32_t bugfix = 0;
    uint32_t build = 0;

    /** Reads two to four numbers joined by dots, or throws UrException. */
    static VersionInformation fromString(const std::string &text) {
        pentad_value value;
        if (text.find('\0') != std::string::npos) throw UrException("a version cannot hold a zero byte");
        if (pentad_version_parse(text.c_str(), &value)) throw UrException(pentad_error_text(pentad_last_error()));
        return {value.as.version[0], value.as.version[1], value.as.version[2], value.as.version[3]};
    }

    /** All four parts, as in "5.23.0.0". */
    std::string toString() const {
        using std::to_string;
        return to_string(major) + '.' + to_string(minor) + '.' + to_string(bugfix) + '.' + to_string(build);
    }

    /** Whether this is the software of an e-Series robot or a later one. */
    bool isESeries() const { return major >= 5; }

    bool operator==(const VersionInformation &other) const { return parts() == other.parts(); }
    bool operator!=(const VersionInformation &other) const { return parts() != other.parts(); }
    bool operator<(const VersionInformation &other) const { return parts() < other.parts(); }
    bool operator<=(const VersionInformation &other) const { return parts() <= other.parts(); }
    bool operator>(const VersionInformation &other) const { return parts() > other.parts(); }
    bool operator>=(const VersionInformation &other) const { return parts() >= other.parts(); }

    friend std::ostream &operator<<(std::ostream &stream, const VersionInformation &version) {
        return stream << version.toString();
    }

private:
    std::tuple<uint32_t, uint32_t, uint32_t, uint32_t> parts() const { return {major, minor, bugfix, build}; }
};

/**
 * Renders templates. Any number of threads may share a reader.
 *
 * It throws UnknownVariable; UrException for a file, an include or a limit; std::invalid_argument for types that cannot
 * be compared, or std::bad_variant_access when a version is ordered against another type; and std::runtime_error for a
 * malformed template or condition.
 */
class ScriptReader {
public:
    using DataVariant = std::variant<std::string, double, int, bool, VersionInformation>;
    using DataDict = std::unordered_map<std::string, DataVariant>;

    /** Lets templates include files from this folder and those below it, besides the main file's own. */
    void allowIncludesFrom(std::string folder) { folders_.push_back(std::move(folder)); }

    /** Reads a template, whatever its extension, and renders it. */
    std::string readScriptFile(const std::string &path, const DataDict &data = DataDict()) const {
        Owned<pentad_engine> engine(pentad_engine_new());
        for (const std::string &folder : folders_) check(pentad_engine_include_folder(engine.get(), asPath(folder)));
        pentad_script *script;
        check(pentad_compile_file(engine.get(), PENTAD_TEMPLATE, asPath(path), &script));
        return render(engine.get(), Owned<pentad_script>(script), data, pentad_error_text);
    }

    /** Evaluates a condition, as it would stand in `{% if ... %}`. */
    static bool evaluateExpression(const std::string &expression, const DataDict &data) {
        const std::string text = "{% if " + asCondition(expression) + " %}\nyes\n{% endif %}";
        Owned<pentad_engine> engine(pentad_engine_new());
        pentad_source *source;
        check(pentad_source_new(PENTAD_TEMPLATE, "condition", text.data(), text.size(), &source));
        Owned<pentad_source> owner(source);
        pentad_script *script;
        if (pentad_compile_source(engine.get(), source, &script)) throwLastError(pentad_error_message, data);
        return !render(engine.get(), Owned<pentad_script>(script), data, pentad_error_message).empty();
    }

private:
    using Describe = const char *(*)(const pentad_error *);

    /** The standard's exception has no message of its own. */
    struct VersionMismatch : std::bad_variant_access {
        explicit VersionMismatch(const std::string &text) : message(text) {}
        const char *what() const noexcept override { return message.what(); }
        std::runtime_error message;
    };

    static constexpr std::string_view nameCharacters =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";

    std::vector<std::string> folders_;

    static const char *asPath(const std::string &path) {
        if (path.find('\0') != std::string::npos) throw UrException("a path cannot hold a zero byte");
        return path.c_str();
    }

    /** Trims an expression, and refuses one that would end the directive that it is put in. */
    static std::string asCondition(std::string text) {
        text.erase(text.find_last_not_of(" \t\r\n") + 1).erase(0, text.find_first_not_of(" \t\r\n"));
        char quote = 0;
        for (size_t index = 0; index < text.size(); index++) {
            const char character = text[index];
            if (character == '\n' || (!quote && character == '%')) {
                throw std::runtime_error("`" + text + "` is not one condition");
            }
            if (quote ? character == quote : character == '"' || character == '\'') quote = quote ? '\0' : character;
        }
        return text;
    }

    static std::string render(const pentad_engine *engine, Owned<pentad_script> script, const DataDict &data,
                              Describe describe) {
        pentad_context *context;
        check(pentad_context_new(engine, &context));
        Owned<pentad_context> owner(context);
        for (const auto &[name, value] : data) {
            // No template can name any other key, and one with a zero byte would stand for a shorter one.
            if (name.find_first_not_of(nameCharacters) == std::string::npos) check(set(context, name.c_str(), value));
        }
        pentad_text_view text;
        if (pentad_render(context, script.get(), &text)) throwLastError(describe, data);
        return std::string(text.data, text.length);
    }

    static pentad_status set(pentad_context *context, const char *name, const DataVariant &value) {
        if (auto *text = std::get_if<std::string>(&value)) {
            return pentad_context_set_raw_text(context, name, text->data(), text->size());
        }
        if (auto *number = std::get_if<double>(&value)) return pentad_context_set(context, name, pentad_float(*number));
        if (auto *integer = std::get_if<int>(&value)) return pentad_context_set(context, name, pentad_int(*integer));
        if (auto *truth = std::get_if<bool>(&value)) return pentad_context_set(context, name, pentad_bool(*truth));
        const auto &parts = std::get<VersionInformation>(value);
        return pentad_context_set(context, name, pentad_version(parts.major, parts.minor, parts.bugfix, parts.build));
    }

    static void check(pentad_status status) {
        if (status != PENTAD_OK) throwLastError(pentad_error_text, DataDict());
    }

    /** Throws the last error as the original would. */
    [[noreturn]] static void throwLastError(Describe describe, const DataDict &data) {
        const pentad_error *error = pentad_last_error();
        const std::string text = describe(error);
        switch (pentad_error_status(error)) {
        case PENTAD_ERROR_UNKNOWN_VARIABLE:
            throw UnknownVariable(text);
        case PENTAD_ERROR_TYPE:
            if (ordersVersion(error, data)) throw VersionMismatch(text);
            throw std::invalid_argument(text);
        case PENTAD_ERROR_SYNTAX:
            throw std::runtime_error(text);
        default:
            throw UrException(text);
        }
    }

    /** Whether the error is in a condition that has a version on the left of `<`, `<=`, `>` or `>=`. */
    static bool ordersVersion(const pentad_error *error, const DataDict &data) {
        pentad_position position;
        if (!pentad_error_position(error, 0, &position)) return false;
        const std::string_view condition(position.text, position.length);
        const size_t sign = condition.find_first_of("<>=!");
        const auto left = data.find(std::string(condition.substr(0, condition.find_first_not_of(nameCharacters))));
        return sign != std::string_view::npos && (condition[sign] == '<' || condition[sign] == '>') &&
               left != data.end() && std::holds_alternative<VersionInformation>(left->second);
    }
};

using DataDict = ScriptReader::DataDict;

} // namespace pentad

#ifndef PENTAD_NO_URCL_NAMES
namespace urcl {
using pentad::UnknownVariable;
using pentad::UrException;
using pentad::VersionInformation;
namespace control {
using pentad::DataDict;
using pentad::ScriptReader;
} // namespace control
} // namespace urcl
#endif

#endif
