// A program written for the Universal Robots Client Library's ScriptReader. Only its include has changed.

#include <pentad.hpp>

#include "check.h"
#include <filesystem>
#include <fstream>
#include <random>

int main() {
    const auto folder = std::filesystem::temp_directory_path() / ("pentad-" + std::to_string(std::random_device()()));
    CHECK(std::filesystem::create_directory(folder));
    const std::string path = (folder / "main.urscript").string();
    std::ofstream(path) << "socket_open(\"{{ host }}\", {{ port }})\n"
                           "{% if software >= v5.10 %}\n"
                           "{% include 'payload.urscript' %}\n"
                           "{% endif %}\n";
    std::ofstream(folder / "payload.urscript") << "set_target_payload({{ mass }})\n";

    urcl::control::ScriptReader reader;
    urcl::control::ScriptReader::DataDict data;
    data["host"] = std::string("192.0.2.7");
    data["port"] = 30002;
    data["mass"] = 1.5;
    data["software"] = urcl::VersionInformation::fromString("5.23.0");
    std::string script = reader.readScriptFile(path, data);
    CHECK(script == "socket_open(\"192.0.2.7\", 30002)\nset_target_payload(1.500000)");
    CHECK(urcl::control::ScriptReader::evaluateExpression("mass < 2", data));

    std::string message;
    try {
        data.erase("mass");
        reader.readScriptFile(path, data);
    } catch (const urcl::UnknownVariable &error) {
        message = error.what();
    }
    CHECK(message.find("payload.urscript:1:23") != std::string::npos && message.find("mass") != std::string::npos);

    std::filesystem::remove_all(folder);
}
