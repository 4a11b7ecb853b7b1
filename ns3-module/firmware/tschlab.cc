// SPDX-License-Identifier: GPL-2.0-only

#include "tschlab.h"

#include "tsch-aff-ots.h"
#include "tsch-hybrid.h"
#include "tsch-plan-receiver.h"
#include "tsch-plan-sender.h"
#include "tsch-tracker.h"

#include <new>

using namespace ns3::tsch;

/// A PlanReceiver with its selector. Only the kind that a program makes is linked in.
struct tschlab_receiver
{
    /// @return the channels to measure, having brought news up to date
    virtual ChannelSet StartListen(ChannelSet allowed, uint8_t channel) = 0;

    /// @param turn which of a plan's picks it is for; the ranking counts as the first
    virtual uint8_t Choose(ChannelSet allowed, uint32_t turn) = 0;
    virtual void Observe(uint64_t asn, uint8_t channel, bool success) = 0;

    virtual void ObserveEnergy(uint8_t, bool)
    {
    }

    virtual void NoteTraffic()
    {
    }

    virtual void NoteProbeCost(float)
    {
    }

    PlanReceiver protocol;  ///< agrees with the sender
    FastRandom random;      ///< the selector's
    PlanChoices choices;    ///< for the next ACK that needs any
    SelectorNews news;      ///< as of the current cell
    ChannelSet channels;    ///< of the hopping sequence
    bool hasChoices{false}; ///< that are unused, and rest on every frame so far
};

namespace
{

/**
 * The paper's selector, which measures no energy. A draw takes about 100,000 instructions, so each
 * pick has one, the first also gives the ranking, and a call makes only two.
 */
struct AffOtsReceiver : tschlab_receiver
{
    ChannelSet StartListen(ChannelSet, uint8_t) override
    {
        if (!hasChoices || fresh < rankings.size())
        {
            fresh = hasChoices ? fresh : 0;
            const auto posteriors = selector.GetPosteriors();
            for (const uint32_t last = fresh + 2; fresh < last; ++fresh)
            {
                rankings[fresh] = Rank(AffOts<float>::Draw(posteriors, ChannelSet::All(), random));
            }
            hasChoices = false;
        }
        return {};
    }

    uint8_t Choose(ChannelSet allowed, uint32_t turn) override
    {
        if (const ChannelSet unplayed = allowed & selector.GetUnplayed(); !unplayed.IsEmpty())
        {
            return random.Pick(unplayed);
        }
        uint64_t ranking = rankings[turn % fresh];
        while (!allowed.Contains(FIRST_CHANNEL + ranking % CHANNEL_COUNT))
        {
            ranking /= CHANNEL_COUNT;
        }
        return FIRST_CHANNEL + ranking % CHANNEL_COUNT;
    }

    void Observe(uint64_t, uint8_t channel, bool success) override
    {
        selector.Observe(channel, success);
    }

    /// @return all channels in four bits each, the best in the lowest
    uint64_t Rank(const PerChannel<float>& scores)
    {
        ChannelSet left = ChannelSet::All();
        uint64_t ranking = 0;
        for (uint32_t shift = 0; !left.IsEmpty(); shift += 4)
        {
            // Positive floats have the order of their bits, which are quicker to compare.
            const uint8_t best = random.PickBest(left, [&](uint8_t channel) {
                return std::bit_cast<int32_t>(scores[channel]);
            });
            ranking |= static_cast<uint64_t>(best - FIRST_CHANNEL) << shift;
            left.Remove(best);
        }
        return ranking;
    }

    AffOts<float> selector;                              ///< in single precision
    std::array<uint64_t, ChannelPlan::PICKS> rankings{}; ///< by turn
    uint8_t fresh{0}; ///< how many of those rest on every frame so far
};

/// Ours for busy links, which measures no energy.
struct TrackerReceiver : tschlab_receiver
{
    ChannelSet StartListen(ChannelSet, uint8_t) override
    {
        news.revision = selector.GetRevision();
        return {};
    }

    uint8_t Choose(ChannelSet allowed, uint32_t) override
    {
        return selector.Choose(allowed, random);
    }

    void Observe(uint64_t asn, uint8_t channel, bool success) override
    {
        selector.Observe(asn, channel, success);
    }

    Tracker selector; ///< which shares nothing
};

/// Ours for any traffic.
struct HybridReceiver : tschlab_receiver
{
    ChannelSet StartListen(ChannelSet allowed, uint8_t channel) override
    {
        const ChannelSet toMeasure = selector.StartListen(allowed, channel);
        const uint8_t before = std::exchange(news, selector.GetNews()).revision;
        hasChoices &= news.revision == before;
        return toMeasure;
    }

    uint8_t Choose(ChannelSet allowed, uint32_t) override
    {
        return selector.Choose(allowed, random);
    }

    void Observe(uint64_t, uint8_t channel, bool success) override
    {
        selector.Observe(channel, success, random);
    }

    void ObserveEnergy(uint8_t channel, bool busy) override
    {
        selector.ObserveEnergy(channel, busy);
    }

    void NoteTraffic() override
    {
        selector.NoteTraffic();
    }

    void NoteProbeCost(float share) override
    {
        selector.SetProbeCost(share);
    }

    Hybrid selector; ///< at its defaults
};

static_assert(sizeof(PlanSender) <= sizeof(tschlab_sender));
static_assert(sizeof(tschlab_hybrid) + sizeof(tschlab_sender) <= 1024,
              "Both ends of a link must fit in 1 KB");

template <typename Receiver, typename Room>
tschlab_receiver*
MakeReceiver(Room* room, uint16_t channels, uint64_t seed)
{
    static_assert(sizeof(Receiver) <= sizeof(Room));
    tschlab_receiver* receiver = new (room) Receiver();
    receiver->channels = ChannelSet(channels);
    receiver->random = FastRandom(seed);
    return receiver;
}

PlanSender&
Open(tschlab_sender* sender)
{
    return *std::launder(reinterpret_cast<PlanSender*>(sender));
}

Opportunity
Describe(const tschlab_cell* cell)
{
    const uint64_t round = cell->asn / cell->slotframe;
    const uint64_t index = round + cell->label;
    const ChannelSet allowed(cell->allowed);
    return {cell->asn,
            index,
            allowed,
            *allowed.begin(),
            cell->slotframe,
            1,
            cell->cells,
            static_cast<int64_t>(round * cell->cells + cell->place - index)};
}

FeedbackIe
Import(const tschlab_ie* ie)
{
    auto feedback = std::bit_cast<FeedbackIe>(*ie);
    feedback.size = feedback.size <= feedback.bytes.size() ? feedback.size : 0; // not ours, then
    return feedback;
}

} // namespace

void
tschlab_sender_init(tschlab_sender* sender)
{
    new (sender) PlanSender();
}

uint8_t
tschlab_sender_transmit(tschlab_sender* sender, const tschlab_cell* cell, tschlab_ie* data)
{
    FeedbackIe ie;
    const uint8_t channel = Open(sender).StartTransmit(Describe(cell), ie);
    *data = std::bit_cast<tschlab_ie>(ie);
    return channel;
}

void
tschlab_sender_ack(tschlab_sender* sender, const tschlab_cell* cell, const tschlab_ie* ack)
{
    Open(sender).ReceiveAck(Describe(cell), Import(ack));
}

uint64_t
tschlab_sender_probe_asn(const tschlab_sender* sender)
{
    return Open(const_cast<tschlab_sender*>(sender)).GetProbeAsn();
}

bool
tschlab_sender_probes_first(const tschlab_sender* sender)
{
    return Open(const_cast<tschlab_sender*>(sender)).ProbesFirst();
}

void
tschlab_sender_new_cells(tschlab_sender* sender)
{
    Open(sender).NoteNewCells();
}

tschlab_receiver*
tschlab_aff_ots_init(tschlab_aff_ots* room, uint16_t channels, uint64_t seed)
{
    return MakeReceiver<AffOtsReceiver>(room, channels, seed);
}

tschlab_receiver*
tschlab_hybrid_init(tschlab_hybrid* room, uint16_t channels, uint64_t seed)
{
    return MakeReceiver<HybridReceiver>(room, channels, seed);
}

tschlab_receiver*
tschlab_tracker_init(tschlab_tracker* room, uint16_t channels, uint64_t seed)
{
    return MakeReceiver<TrackerReceiver>(room, channels, seed);
}

void
tschlab_receiver_probe_cost(tschlab_receiver* receiver, uint8_t percent)
{
    receiver->NoteProbeCost(std::clamp<int>(percent, 1, 100) / 100.0F);
}

uint8_t
tschlab_receiver_prepare(tschlab_receiver* receiver, const tschlab_cell* cell, uint16_t* measure)
{
    const Opportunity now = Describe(cell);
    const uint8_t channel = receiver->protocol.StartListen(now);
    *measure = receiver->StartListen(now.allowed, channel).GetBits();
    if (!std::exchange(receiver->hasChoices, true))
    {
        // This cell stands for those to come, which the library cannot know.
        std::array<Opportunity, ChannelPlan::PICKS> cells;
        for (uint32_t turn = 0; turn < cells.size(); ++turn)
        {
            cells[turn] = now;
            cells[turn].index += 2 * (turn + 1);
        }
        receiver->choices = receiver->protocol.MakeChoices(
            cells,
            receiver->channels,
            receiver->news,
            [&](const Opportunity& each) {
                return receiver->Choose(each.allowed, (each.index - cells[0].index) / 2);
            });
    }
    return channel;
}

void
tschlab_receiver_answer(tschlab_receiver* receiver,
                        const tschlab_cell* cell,
                        const tschlab_ie* data,
                        tschlab_ie* ack)
{
    FeedbackIe ie;
    receiver->protocol.Answer(Describe(cell), Import(data), ie, receiver->news, [&](uint8_t) {
        return receiver->choices;
    });
    *ack = std::bit_cast<tschlab_ie>(ie);
}

void
tschlab_receiver_energy(tschlab_receiver* receiver, uint8_t channel, bool busy)
{
    if (ChannelSet::All().Contains(channel))
    {
        receiver->ObserveEnergy(channel, busy);
    }
}

void
tschlab_receiver_finish(tschlab_receiver* receiver,
                        const tschlab_cell* cell,
                        tschlab_arrival arrival)
{
    receiver->protocol.FinishListen(Describe(cell),
                                    arrival != TSCHLAB_NOTHING,
                                    false,
                                    [&](uint64_t asn, uint8_t channel, bool success) {
                                        receiver->Observe(asn, channel, success);
                                        receiver->hasChoices = false;
                                    });
    if (arrival == TSCHLAB_FRAME)
    {
        receiver->NoteTraffic();
    }
}

void
tschlab_receiver_new_cells(tschlab_receiver* receiver)
{
    receiver->protocol.NoteNewCells();
}
