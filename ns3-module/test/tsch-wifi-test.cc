// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-test-suite.h"

#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/object-factory.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-burst-interference.h"
#include "ns3/tsch-pruned-channel.h"

#include <algorithm>

namespace ns3::tsch
{

namespace
{

/// What an access point put on the air.
struct Record
{
    PerChannel<double> dbm; ///< of its last frame, within each IEEE 802.15.4 channel
    double airtimeS{0};     ///< of all frames
    Time longest;           ///< frame
};

Record
Watch(const std::string& model)
{
    const auto wifi = ObjectFactory("ns3::tsch::WifiInterference", "Model", StringValue(model))
                          .Create<BurstInterference>();
    auto air = CreateObject<MultiModelSpectrumChannel>();
    const auto bands = lrwpan::LrWpanSpectrumValueHelper()
                           .CreateNoisePowerSpectralDensity(FIRST_CHANNEL)
                           ->GetSpectrumModel();
    Record record;
    Ptr<SpectrumValue> psd;
    air->TraceConnectWithoutContext(
        "TxSigParams",
        Callback<void, Ptr<SpectrumSignalParameters>>([&](Ptr<SpectrumSignalParameters> signal) {
            psd = signal->psd;
            record.airtimeS += signal->duration.GetSeconds();
            record.longest = std::max(record.longest, signal->duration);
        }));
    wifi->Configure();
    wifi->AssignStreams(1);
    wifi->Start(air);
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    const auto converted = SpectrumConverter(psd->GetSpectrumModel(), bands).Convert(psd);
    for (uint8_t channel : ChannelSet::All())
    {
        record.dbm[channel] =
            30 +
            10 * std::log10(lrwpan::LrWpanSpectrumValueHelper::TotalAvgPower(converted, channel) +
                            1e-15);
    }
    wifi->Dispose();
    Simulator::Destroy();
    return record;
}

/// The cheap source against ns-3's 802.11g.
struct LikenessTest : TestCase
{
    LikenessTest()
        : TestCase("bursts have the mask and airtime of the stack")
    {
    }

    void DoRun() override
    {
        const Record bursts = Watch("bursts");
        const Record stack = Watch("stack");
        for (uint8_t channel = 13; channel <= 22; ++channel)
        {
            NS_TEST_EXPECT_MSG_EQ_TOL(bursts.dbm[channel],
                                      stack.dbm[channel],
                                      1,
                                      "channel " << +channel);
        }
        NS_TEST_EXPECT_MSG_EQ(bursts.longest, stack.longest, "a data frame");
        NS_TEST_EXPECT_MSG_EQ_TOL(bursts.airtimeS / stack.airtimeS, 1, 0.02, "airtime");
    }
};

/// An access point of a network that is installed while the simulator runs.
struct LateStartTest : TestCase
{
    LateStartTest()
        : TestCase("active and channel changes both count from time 0")
    {
    }

    void DoRun() override
    {
        const auto wifi = ObjectFactory("ns3::tsch::WifiInterference",
                                        "Active",
                                        StringValue("3,5"),
                                        "ChannelChanges",
                                        StringValue("4,11;1,1"))
                              .Create<BurstInterference>();
        std::map<double, Time> firsts;
        wifi->TraceConnectWithoutContext("Burst",
                                         Callback<void, const Burst&>([&](const Burst& burst) {
                                             firsts.try_emplace(burst.centerMhz, Simulator::Now());
                                         }));
        wifi->Configure();
        Simulator::Schedule(Seconds(2), &BurstInterference::Start, wifi, nullptr);
        Simulator::Stop(Seconds(7));
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(firsts.size(), 2U, "channels in use");
        NS_TEST_EXPECT_MSG_EQ_TOL(firsts[2412].GetSeconds(), 3, 0.05, "channel 1");
        NS_TEST_EXPECT_MSG_EQ_TOL(firsts[2462].GetSeconds(), 4, 0.05, "channel 11");
        wifi->Dispose();
        Simulator::Destroy();
    }
};

Suite<LikenessTest, LateStartTest> g_suite("tsch-wifi");

} // namespace

} // namespace ns3::tsch
