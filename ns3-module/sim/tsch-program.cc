// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-program.h"

#include "ns3/command-line.h"
#include "ns3/global-value.h"
#include "ns3/string.h"
#include "ns3/tsch-catalog.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-scenario.h"

#include <csignal>
#include <cstdio>
#include <iostream>
#include <sys/prctl.h>
#include <unistd.h>

namespace ns3::tsch
{

namespace
{

/// Writes a line of JSON for each scenario of the input.
void
CheckAll(std::istream& input, std::ostream& verdicts)
{
    while (input.peek() != EOF)
    {
        try
        {
            const auto warnings = Scenario(input).Check();
            verdicts << "{\"warnings\":[";
            for (const std::string& warning : warnings)
            {
                verdicts << (&warning == &warnings.front() ? "" : ",") << ToJson(warning);
            }
            verdicts << "]}\n";
        }
        catch (const ConfigError& error)
        {
            verdicts << "{\"key\":" << ToJson(error.GetKey())
                     << ",\"error\":" << ToJson(error.what()) << "}\n";
        }
    }
}

/// @return whether all of a text could be written to a file descriptor
bool
Write(int descriptor, const std::string& text)
{
    FILE* file = fdopen(descriptor, "w");
    return file && std::fwrite(text.data(), 1, text.size(), file) == text.size() &&
           std::fflush(file) == 0;
}

} // namespace

void
FollowParent(int parent)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
    {
        std::raise(SIGKILL);
    }
}

int
RunProgram(std::vector<std::string> arguments, std::function<ChannelSelector*()> makeSelector)
{
    bool catalog = false;
    bool check = false;
    bool crossings = false;
    bool links = false;
    bool portrait = false;
    std::string capture;
    std::string model = TSCH_MODEL_VERSION;
    uint64_t recordFrom = 0;
    uint64_t recordTo = 0;
    std::string loop = "ns3::tsch::EventLoop";
    int parent = 0;
    int output = STDOUT_FILENO;
    CommandLine commandLine("tsch-sim");
    commandLine.AddValue("catalog", "Describe every part and its attributes", catalog);
    commandLine.AddValue("check", "Only check the scenarios, which --- separates", check);
    commandLine.AddValue("crossings",
                         "Only find what lies between the places after the scenario",
                         crossings);
    commandLine.AddValue("links", "Only list the nodes and the links between them", links);
    commandLine.AddValue("portrait", "Add the tables for pictures of this run", portrait);
    commandLine.AddValue("recordFrom", "Add the tables for a view, from this slot", recordFrom);
    commandLine.AddValue("recordTo", "Up to this slot", recordTo);
    commandLine.AddValue("pcap", "Write a capture to this file", capture);
    commandLine.AddValue("loop", "The SimulatorImpl, such as ns3::DefaultSimulatorImpl", loop);
    commandLine.AddValue("parent", "End when this process, the parent, does", parent);
    commandLine.AddValue("output", "Write to this file descriptor", output);
    commandLine.AddValue("model", "Refuse to run unless the model has this version", model);
    commandLine.Parse(arguments);
    if (parent != 0)
    {
        FollowParent(parent);
    }

    std::ostringstream answer;
    try
    {
        if (model != TSCH_MODEL_VERSION)
        {
            throw ConfigError("model",
                              "the simulator was rebuilt as ",
                              TSCH_MODEL_VERSION,
                              " during a campaign of ",
                              model,
                              "; run the campaign again");
        }
        if (catalog)
        {
            WriteCatalog(answer);
        }
        else if (check)
        {
            CheckAll(std::cin, answer);
        }
        else if (links)
        {
            Scenario(std::cin).WriteLinks(answer);
        }
        else if (crossings)
        {
            Scenario(std::cin).WriteCrossings(std::cin, answer);
        }
        else
        {
            GlobalValue::Bind("SimulatorImplementationType", StringValue(loop));
            Scenario scenario(std::cin);
            if (makeSelector)
            {
                scenario.SetSelectorMaker(makeSelector);
            }
            if (portrait)
            {
                scenario.GetExperiment().EnablePortrait();
            }
            scenario.GetExperiment().EnableRecording(recordFrom, recordTo);
            scenario.GetExperiment().EnableCapture(capture);
            scenario.Run(answer);
        }
    }
    catch (const ConfigError& error)
    {
        std::cerr << error.GetKey() << ": " << error.what() << '\n';
        return 2;
    }
    return Write(output, answer.str()) ? 0 : 1;
}

} // namespace ns3::tsch
