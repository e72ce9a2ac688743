// ScriptReader's exceptions, conditions, versions and includes.

#include <pentad.hpp>

#include "../../examples/check.h"
#include <filesystem>
#include <fstream>
#include <random>

using namespace std::string_literals;
using urcl::VersionInformation;
using urcl::control::ScriptReader;

// The most specific of the original's exception types that the work throws.
template <typename Work> std::string thrownBy(Work work) {
    try {
        work();
    } catch (const urcl::UnknownVariable &) {
        return "UnknownVariable";
    } catch (const urcl::UrException &) {
        return "UrException";
    } catch (const std::invalid_argument &) {
        return "invalid_argument";
    } catch (const std::bad_variant_access &) {
        return "bad_variant_access";
    } catch (const std::runtime_error &) {
        return "runtime_error";
    }
    return "nothing";
}

static void conditions(const ScriptReader::DataDict &data) {
    const std::pair<std::string, std::string> cases[] = {
        {"on", "true"},
        {" \ton\r\n", "true"},
        {"count>=3.5", "false"},
        {"label == \"50%}\"", "true"},
        {"label != 'Bob\"s'", "true"},
        {"software > v5.9", "true"},
        {"missing", "UnknownVariable"},
        {"count", "invalid_argument"},
        {"label < 'x'", "invalid_argument"},
        {"software == 5", "invalid_argument"},
        {"software <= 5", "bad_variant_access"},
        {"", "runtime_error"},
        {"not on", "runtime_error"},
        {"on %} anything", "runtime_error"},
        {"label == 'a\nb'", "runtime_error"},
        {"on\0off"s, "runtime_error"},
    };
    for (const auto &item : cases) {
        std::string found;
        const auto thrown =
            thrownBy([&] { found = ScriptReader::evaluateExpression(item.first, data) ? "true" : "false"; });
        check((found.empty() ? thrown : found) == item.second, thrown.c_str(), item.first.c_str(), 0);
    }
}

static void versions() {
    const VersionInformation version = VersionInformation::fromString("5.11.9.10");
    CHECK(version.major == 5 && version.minor == 11 && version.bugfix == 9 && version.build == 10);
    CHECK(version > VersionInformation::fromString("5.11.2.5000") && version.isESeries());
    CHECK(VersionInformation::fromString("3.15").toString() == "3.15.0.0" && VersionInformation() < version);
    for (const std::string &text : {"5"s, "5.x"s, ""s, "5.1\0.2"s}) {
        CHECK(thrownBy([&] { VersionInformation::fromString(text); }) == "UrException");
    }
}

static void files(ScriptReader::DataDict data) {
    const auto folder = std::filesystem::temp_directory_path() / ("pentad-" + std::to_string(std::random_device()()));
    CHECK(std::filesystem::create_directories(folder / "main"));
    ScriptReader reader;
    const auto read = [&](const std::string &text) {
        std::ofstream(folder / "main/any.txt") << text;
        return reader.readScriptFile((folder / "main/any.txt").string(), data);
    };
    data["bytes"] = "caf\xe9\0{{ on }}"s;
    data["count\0 is not this"s] = 0;
    data["\xff"] = 0;
    CHECK(read("{{ bytes }}\0{{ count }} {{ on }} {{ software }}\n"s) == "caf\xe9\0{{ on }}\0003 True 5.23.0.0"s);
    CHECK(read("").empty());
    CHECK(thrownBy([&] { read("{% if on %}"); }) == "runtime_error");
    CHECK(thrownBy([&] { read("{% if software < label %}\n{% endif %}"); }) == "bad_variant_access");
    CHECK(thrownBy([&] { read("{% include 'missing' %}"); }) == "UrException");
    CHECK(thrownBy([&] { read("{% include 'any.txt' %}"); }) == "UrException");
    CHECK(thrownBy([&] { reader.readScriptFile((folder / "missing").string()); }) == "UrException");

    std::ofstream(folder / "shared") << "{{ count }}\n";
    CHECK(thrownBy([&] { read("{% include '../shared' %}"); }) == "UrException");
    reader.allowIncludesFrom(folder.string());
    CHECK(read("{% include '../shared' %}") == "3");
    std::filesystem::remove_all(folder);
}

int main() {
    const ScriptReader::DataDict data = {
        {"on", true}, {"count", 3}, {"label", "50%}"s}, {"software", VersionInformation::fromString("5.23")}};
    conditions(data);
    versions();
    files(data);
}
