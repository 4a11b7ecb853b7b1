// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-test-suite.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/error-model.h"
#include "ns3/lr-wpan-error-model.h"
#include "ns3/lr-wpan-spectrum-signal-parameters.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/packet-burst.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/tsch-phy.h"
#include "ns3/tsch-timing.h"
#include "ns3/waveform-generator.h"

namespace ns3::tsch
{

namespace
{

using namespace lrwpan;

constexpr uint8_t CHANNEL = 20;
constexpr double FRAME_DBM = -60;
constexpr int64_t WAKE_US = 1000;
constexpr int64_t FRAME_START_US = 2000;
constexpr uint32_t FRAME_BYTES = 100; ///< on the air until 5,392 µs

/// A signal as it arrives.
struct Signal
{
    int64_t startUs;            ///< within the trial
    int64_t durationUs;         ///< on the air
    double dbm{FRAME_DBM + 30}; ///< received power
    uint8_t channel{CHANNEL};   ///< where it lies
    bool isFrame{false};        ///< an IEEE 802.15.4 frame, not a foreign burst
};

/// Which receiver a trial uses.
enum class Receiver
{
    STOCK,
    PLAIN_CHANNEL,
    PRUNED_CHANNEL
};

void
Emit(Ptr<SpectrumChannel> air, const Signal& signal)
{
    Ptr<SpectrumSignalParameters> parameters = Create<SpectrumSignalParameters>();
    if (signal.isFrame)
    {
        auto frame = Create<LrWpanSpectrumSignalParameters>();
        frame->packetBurst = CreateObject<PacketBurst>();
        frame->packetBurst->AddPacket(Create<Packet>(signal.durationUs / 32 - 6));
        parameters = frame;
    }
    parameters->psd =
        LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(signal.dbm, signal.channel);
    parameters->duration = MicroSeconds(signal.durationUs);
    parameters->txPhy = CreateObject<WaveformGenerator>();
    air->StartTx(parameters);
}

/// Wakes the stock PHY on a channel, as a TSCH MAC would.
void
WakeStock(Ptr<LrWpanPhy> phy, uint8_t channel)
{
    auto attributes = Create<PhyPibAttributes>();
    attributes->phyCurrentChannel = channel;
    phy->PlmeSetAttributeRequest(phyCurrentChannel, attributes);
    phy->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_RX_ON);
}

/// @return the share of frames that arrive beside another signal, when the radio hops to each
double
Deliver(Receiver receiver, const Signal& other, uint32_t trials = 20, double frameDbm = FRAME_DBM)
{
    Ptr<SpectrumChannel> air = CreateObject<MultiModelSpectrumChannel>();
    if (receiver == Receiver::PRUNED_CHANNEL)
    {
        air = CreateObject<PrunedChannel>();
    }
    Ptr<Phy> ours = receiver == Receiver::STOCK ? nullptr : CreateObject<Phy>();
    Ptr<LrWpanPhy> phy = ours ? Ptr<LrWpanPhy>(ours) : CreateObject<LrWpanPhy>();
    if (ours)
    {
        ours->Setup(air, 0, 0);
    }
    else
    {
        phy->SetErrorModel(CreateObject<LrWpanErrorModel>());
        air->AddRx(phy);
    }
    ours ? ours->AssignStreams(1) : phy->AssignStreams(1);
    uint32_t received = 0;
    phy->SetPdDataIndicationCallback(PdDataIndicationCallback(
        [&](uint32_t size, Ptr<Packet>, auto...) { received += size == FRAME_BYTES; }));
    for (uint32_t trial = 0; trial < trials; ++trial)
    {
        auto at = [&](int64_t us, auto action) {
            Simulator::Schedule(MicroSeconds(trial * SLOT_US + us), action);
        };
        for (const Signal& signal :
             {other, Signal{FRAME_START_US, GetAirtimeUs(FRAME_BYTES), frameDbm, CHANNEL, true}})
        {
            at(signal.startUs, [=] { Emit(air, signal); });
        }
        at(WAKE_US, [=] { ours ? ours->Listen(CHANNEL) : WakeStock(phy, CHANNEL); });
        at(SLOT_US - 500, [=] { ours ? ours->Sleep() : WakeStock(phy, FIRST_CHANNEL); });
    }
    Simulator::Run();
    phy->Dispose();
    Simulator::Destroy();
    return static_cast<double>(received) / trials;
}

/// The faults of the stock PHY that Phy is there for. If this fails, ns-3 has mended them.
struct StockFaultTest : TestCase
{
    StockFaultTest()
        : TestCase("the stock PHY misses short bursts, and those from before it tuned")
    {
    }

    void DoRun() override
    {
        NS_TEST_EXPECT_MSG_EQ(Deliver(Receiver::STOCK, {3000, 300}), 1, "a burst inside the frame");
        NS_TEST_EXPECT_MSG_EQ(
            Deliver(Receiver::STOCK, {3000, GetAirtimeUs(5), FRAME_DBM + 30, CHANNEL, true}),
            1,
            "a short frame inside the frame");
        NS_TEST_EXPECT_MSG_EQ(Deliver(Receiver::STOCK, {500, 6000}),
                              1,
                              "a burst from before it tuned");
        NS_TEST_EXPECT_MSG_EQ(Deliver(Receiver::STOCK, {3000, 3000}),
                              0,
                              "a burst past the frame's end");
    }
};

/// Strong signals.
struct BurstTest : TestCase
{
    BurstTest()
        : TestCase("a strong burst destroys a frame if and only if it overlaps it")
    {
    }

    void DoRun() override
    {
        for (Receiver receiver : {Receiver::PLAIN_CHANNEL, Receiver::PRUNED_CHANNEL})
        {
            NS_TEST_EXPECT_MSG_EQ(Deliver(receiver, {3000, 300}), 0, "inside the frame");
            NS_TEST_EXPECT_MSG_EQ(
                Deliver(receiver, {3000, GetAirtimeUs(5), FRAME_DBM + 30, CHANNEL, true}),
                0,
                "a short frame inside the frame");
            NS_TEST_EXPECT_MSG_EQ(Deliver(receiver, {500, 1800}),
                                  0,
                                  "from before the receiver woke");
            NS_TEST_EXPECT_MSG_EQ(Deliver(receiver, {500, 1824, FRAME_DBM + 30, CHANNEL, true}),
                                  0,
                                  "a frame from before the receiver woke");
            NS_TEST_EXPECT_MSG_EQ(Deliver(receiver, {1600, 300}), 1, "before the frame");
            NS_TEST_EXPECT_MSG_EQ(Deliver(receiver, {5400, 300}), 1, "after the frame");
            NS_TEST_EXPECT_MSG_EQ(Deliver(receiver, {3000, 300, FRAME_DBM + 30, CHANNEL + 2}),
                                  1,
                                  "far off in frequency");
        }
    }
};

/// Weak signals.
struct ErrorModelTest : TestCase
{
    ErrorModelTest()
        : TestCase("at a chosen SINR, loss is LrWpanErrorModel's")
    {
    }

    void Expect(double measured, double sinrDb, int64_t exposedUs, const char* what)
    {
        const double expected =
            CreateObject<LrWpanErrorModel>()->GetChunkSuccessRate(std::pow(10, sinrDb / 10),
                                                                  exposedUs / 4);
        NS_TEST_EXPECT_MSG_EQ((expected > 0.1 && expected < 0.9),
                              true,
                              "the case must be able to fail: " << what);
        NS_TEST_EXPECT_MSG_EQ_TOL(measured,
                                  expected,
                                  4 * std::sqrt(expected * (1 - expected) / TRIALS),
                                  what);
    }

    void DoRun() override
    {
        const Receiver receiver = Receiver::PRUNED_CHANNEL;
        const int64_t wholeUs = GetAirtimeUs(FRAME_BYTES);
        const double noiseDbm = 10 * std::log10(1.3803e-23 * 290 * 5e6) + 30;
        Expect(Deliver(receiver, {3000, 300, FRAME_DBM + 3}, TRIALS), -3, 300, "a short burst");
        Expect(Deliver(receiver, {500, 6000, FRAME_DBM + 1}, TRIALS), -1, wholeUs, "a long burst");
        Expect(Deliver(receiver, {FRAME_START_US, wholeUs, FRAME_DBM + 1}, TRIALS),
               -1,
               wholeUs,
               "a burst that ends with the frame");
        Expect(Deliver(receiver, {9000, 10}, TRIALS, noiseDbm - 1), -1, wholeUs, "noise alone");
    }

    static constexpr uint32_t TRIALS = 2000; ///< of each case
};

/// Energy detection.
struct EnergyTest : TestCase
{
    EnergyTest()
        : TestCase("a measurement is the mean power of its eight symbols")
    {
    }

    /// @return the level of a measurement from FRAME_START_US on, in dB above the sensitivity
    static double Measure(int64_t startUs, int64_t durationUs)
    {
        const auto air = CreateObject<PrunedChannel>();
        const auto phy = CreateObject<Phy>();
        phy->Setup(air, 0, 0);
        const Signal burst{startUs, durationUs, phy->GetRxSensitivity() + 30};
        double found = -1;
        Simulator::Schedule(MicroSeconds(startUs), [&] { Emit(air, burst); });
        Simulator::Schedule(MicroSeconds(WAKE_US), [&] { phy->Listen(CHANNEL); });
        Simulator::Schedule(MicroSeconds(FRAME_START_US), [&] {
            phy->MeasureEnergy([&](uint8_t level) { found = 10 + level * 30.0 / 255; });
        });
        Simulator::Run();
        phy->Dispose();
        Simulator::Destroy();
        return found;
    }

    void DoRun() override
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(Measure(500, 3000), 30, 0.15, "throughout");
        NS_TEST_EXPECT_MSG_EQ_TOL(Measure(FRAME_START_US + 96, 3000),
                                  23.98,
                                  0.15,
                                  "the last quarter");
        NS_TEST_EXPECT_MSG_EQ_TOL(Measure(FRAME_START_US + 32, 64), 26.99, 0.15, "the middle half");
        NS_TEST_EXPECT_MSG_EQ(Measure(FRAME_START_US - 300, 300), 10, "just before");
    }
};

/// What a user may do with any LrWpanPhy.
struct UsersModelTest : TestCase
{
    UsersModelTest()
        : TestCase("a user's post-reception model drops frames, and bursts still do")
    {
    }

    void DoRun() override
    {
        const auto air = CreateObject<PrunedChannel>();
        const auto phy = CreateObject<Phy>();
        phy->Setup(air, 0, 0);
        const auto model = CreateObject<ReceiveListErrorModel>();
        model->SetList({0});
        std::vector<int64_t> received;
        phy->SetPdDataIndicationCallback(PdDataIndicationCallback(
            [&](auto...) { received.push_back(Simulator::Now().GetMicroSeconds() / SLOT_US); }));
        phy->Listen(CHANNEL);
        for (int64_t slot = 0; slot < 4; ++slot)
        {
            const Signal frame{0, GetAirtimeUs(FRAME_BYTES), FRAME_DBM, CHANNEL, true};
            Simulator::Schedule(MicroSeconds(slot * SLOT_US + FRAME_START_US),
                                [=] { Emit(air, frame); });
        }
        Simulator::Schedule(MicroSeconds(SLOT_US), [&] { phy->SetPostReceptionErrorModel(model); });
        Simulator::Schedule(MicroSeconds(2 * SLOT_US + 3000), [&] { Emit(air, {0, 300}); });
        Simulator::Run();
        phy->Dispose();
        Simulator::Destroy();
        NS_TEST_EXPECT_MSG_EQ((received == std::vector<int64_t>{0, 3}),
                              true,
                              "the slots of the frames that arrived");
    }
};

Suite<StockFaultTest, BurstTest, ErrorModelTest, EnergyTest, UsersModelTest> g_suite("tsch-phy");

} // namespace

} // namespace ns3::tsch
