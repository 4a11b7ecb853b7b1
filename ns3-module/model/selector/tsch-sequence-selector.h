// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SEQUENCE_SELECTOR_H
#define TSCH_SEQUENCE_SELECTOR_H

#include "ns3/tsch-channel-selector.h"

#include <optional>

namespace ns3::tsch
{

/// A policy for the whole network: the gateway changes the hopping sequence, and beacons spread it.
class SequenceSelector : public ChannelSelector
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::SequenceSelector").SetParent<ChannelSelector>().SetGroupName("Tsch");
        return tid;
    }

    uint8_t Choose(const Opportunity& cell) override
    {
        return cell.nominal;
    }

    bool IsAdaptive() const override
    {
        return false;
    }

    /// @return whether nodes are to count their frames by channel, and report them to a gateway
    virtual bool CountsFrames() const
    {
        return false;
    }

    /// Takes in such a report.
    virtual void ObserveFrames(uint8_t /* channel */,
                               uint32_t /* attempts */,
                               uint32_t /* failures */)
    {
    }

    /// @return how long beacons announce a new sequence before it holds; 0 if it holds at once
    virtual double GetNoticeS() const
    {
        return 0;
    }

    /// Throws a ConfigError if it cannot work from a first sequence.
    virtual void CheckSequence(const HoppingSequence& hopping) const = 0;

    /**
     * Asked of the gateway's selector after each slot in which that has measured the channels of
     * GetChannelsToSense(). @return a new sequence, or none
     */
    virtual std::optional<HoppingSequence> Revise(const HoppingSequence& present, double nowS) = 0;
};

} // namespace ns3::tsch

#endif // TSCH_SEQUENCE_SELECTOR_H
