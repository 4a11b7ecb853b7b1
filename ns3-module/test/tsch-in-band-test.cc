// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-test-suite.h"

#include "ns3/tsch-in-band-receiver.h"
#include "ns3/tsch-in-band-sender.h"

#include <set>

namespace ns3::tsch
{

namespace
{

using Observation = std::tuple<uint64_t, uint8_t, bool>; ///< ASN, channel and success

/// Changes its mind at every choice, which is the worst case for agreement.
struct RestlessSelector : ChannelSelector
{
    uint8_t Choose(const Opportunity& cell) override
    {
        return m_random.Pick(cell.allowed);
    }

    void Observe(uint64_t asn, uint8_t channel, bool success) override
    {
        observed.emplace_back(asn, channel, success);
    }

    SelectorNews GetNews() override
    {
        return hasNews ? SelectorNews{static_cast<uint8_t>(m_random.GetBelow(3)),
                                      static_cast<uint16_t>(m_random.GetBelow(30))}
                       : SelectorNews();
    }

    std::vector<Observation> observed; ///< in order
    bool hasNews{false};               ///< whether it also revises and asks for probes at random
};

/// The two ends of a link, with nothing between them but IEs.
struct Link
{
    explicit Link(std::vector<Cell> cells, uint32_t length)
        : slotframe(Create<Slotframe>(
              length,
              HoppingSequence({16, 17, 23, 18, 26, 15, 25, 22, 19, 11, 12, 13, 24, 14, 20, 21}),
              cells,
              2)),
          receiver(selector, slotframe, 1, false)
    {
    }

    /// What happened in a cell.
    struct Outcome
    {
        uint64_t asn;          ///< of the cell
        uint8_t sendChannel;   ///< that the sender used, or would have
        uint8_t listenChannel; ///< that the receiver used
        bool received;         ///< the data frame
    };

    Outcome Step(bool sends, ChannelSet working, bool ackSurvives)
    {
        const Opportunity cell = slotframe->GetOpportunity(1, next++);
        FeedbackIe dataIe;
        FeedbackIe ackIe;
        InBandSender copy = sender;
        const uint8_t channel = (sends ? sender : copy).StartTransmit(cell, dataIe);
        const uint8_t listenChannel = receiver.StartListen(cell);
        const bool received = sends && channel == listenChannel && working.Contains(channel);
        if (received)
        {
            receiver.ReceiveData(dataIe, ackIe);
        }
        if (received && ackSurvives)
        {
            sender.ReceiveAck(ackIe);
        }
        receiver.FinishListen(received);
        strayed |= !cell.allowed.Contains(channel) || !cell.allowed.Contains(listenChannel);
        return {cell.asn, channel, listenChannel, received};
    }

    Ptr<RestlessSelector> selector{CreateObject<RestlessSelector>()}; ///< at the receiver
    Ptr<Slotframe> slotframe;                                         ///< the link's cells
    InBandSender sender;                                              ///< one end
    InBandReceiver receiver;                                          ///< the other
    uint64_t next{0};                                                 ///< cell
    bool strayed{false}; ///< an end left its cell's offsets
};

/// The protocol's bound, and what the selector is told.
struct AgreementTest : TestCase
{
    AgreementTest()
        : TestCase("the ends never differ two cells running, and only real attempts are observed")
    {
    }

    void DoRun() override
    {
        FastRandom random(1);
        uint32_t mismatches = 0;
        uint32_t losses = 0;
        for (int trial = 0; trial < 80; ++trial)
        {
            std::vector<Cell> cells;
            for (uint32_t slot = 0; slot <= trial % 3U; ++slot)
            {
                cells.push_back({2 * slot, 1, 0, 0, static_cast<OffsetSet>(random.GetBits() | 1)});
            }
            Link link(cells, 7 + trial % 2);
            link.selector->hasNews = trial >= 40;
            std::set<Observation> truths;
            bool differed = false;
            for (int spell = 0; spell < 10; ++spell)
            {
                const double busy = std::pow(random.GetUniform(), 0.5);
                const double good = spell % 3 == 2 ? 0 : random.GetUniform();
                const double ackGood = random.GetUniform();
                for (uint32_t cell = random.GetBelow(120); cell > 0; --cell)
                {
                    const bool sends = random.GetUniform() < busy;
                    const ChannelSet working =
                        random.GetUniform() < good ? ChannelSet::All() : ChannelSet();
                    const bool ackSurvives = random.GetUniform() < ackGood;
                    const auto outcome = link.Step(sends, working, ackSurvives);
                    const bool differs = outcome.sendChannel != outcome.listenChannel;
                    NS_TEST_ASSERT_MSG_EQ((differs && differed), false, "two cells apart");
                    mismatches += differed = differs;
                    if (sends && !differs)
                    {
                        truths.emplace(outcome.asn, outcome.sendChannel, outcome.received);
                        truths.emplace(outcome.asn,
                                       outcome.sendChannel,
                                       outcome.received && ackSurvives);
                    }
                }
            }
            NS_TEST_ASSERT_MSG_EQ(link.strayed, false, "a channel outside the cell");
            for (const Observation& observation : link.selector->observed)
            {
                const size_t found = truths.erase(observation);
                NS_TEST_ASSERT_MSG_EQ(found,
                                      1,
                                      "an idle or mismatched cell was observed, or one twice");
                losses += !std::get<bool>(observation);
            }
        }
        NS_TEST_ASSERT_MSG_GT(mismatches, 1000, "the trials must provoke disagreement");
        NS_TEST_ASSERT_MSG_GT(losses, 1000, "losses must be reported");
    }
};

/// With no ACK lost the selector learns all that ideal feedback would tell it.
struct CompletenessTest : TestCase
{
    CompletenessTest()
        : TestCase("every loss is reported by the next frame that arrives")
    {
    }

    void DoRun() override
    {
        FastRandom random(2);
        Link link({{0, 1, 0, 0, 0xFFFF}}, 7);
        size_t attempts = 0;
        for (int cell = 0; cell < 3000; ++cell)
        {
            const bool sends = random.GetUniform() < 0.7;
            attempts += sends;
            if (link.Step(sends, ChannelSet(random.GetBits()), true).received)
            {
                NS_TEST_ASSERT_MSG_EQ(link.selector->observed.size(), attempts, "at cell " << cell);
            }
        }
    }
};

/// No feedback can get through on a jammed channel, so the plan itself must leave it.
struct EscapeTest : TestCase
{
    EscapeTest()
        : TestCase("a busy link finds the one channel that still works within 40 cells")
    {
    }

    void DoRun() override
    {
        for (uint8_t channel : ChannelSet::All())
        {
            Link link({{0, 1, 0, 0, 0xFFFF}}, 7);
            for (int cell = 0; cell < channel; ++cell)
            {
                link.Step(true, ChannelSet::All(), true);
            }
            ChannelSet working;
            working.Add(channel);
            int cells = 1;
            while (cells <= 40 && !link.Step(true, working, true).received)
            {
                ++cells;
            }
            NS_TEST_ASSERT_MSG_LT_OR_EQ(cells, 40, "channel " << +channel);
        }
    }
};

Suite<AgreementTest, CompletenessTest, EscapeTest> g_suite("tsch-in-band");

} // namespace

} // namespace ns3::tsch
