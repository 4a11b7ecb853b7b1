// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-scheduling-function.h"
#include "ns3/uinteger.h"

namespace ns3::tsch
{

/// The minimal schedule of RFC 8180: one shared cell carries everything.
class MinimalScheduler : public DistributedScheduler
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::MinimalScheduler")
                                .SetParent<DistributedScheduler>()
                                .SetGroupName("Tsch")
                                .AddConstructor<MinimalScheduler>()
                                .AddAttribute("Slotframe",
                                              "Slots from one shared cell to the next [slots]",
                                              UintegerValue(7),
                                              MakeUintegerAccessor(&MinimalScheduler::m_length),
                                              MakeUintegerChecker<uint32_t>(1, 65535))
                                .AddAttribute("BeaconShare",
                                              "Most of the cells that the beacons of a node and "
                                              "its neighbours may take together; 0 for no limit",
                                              DoubleValue(0),
                                              MakeDoubleAccessor(&MinimalScheduler::m_beaconShare),
                                              MakeDoubleChecker<double>(0, 1));
        return tid;
    }

    void Check(const ChannelSelector& selector) const override
    {
        DistributedScheduler::Check(selector);
        if (m_offsetsPerCell > 1)
        {
            throw ConfigError(
                "schedule.offsets_per_cell",
                "all nodes meet in the one cell of minimal, so no link can choose its channel; "
                "shorten schedule.hopping, or use orchestra with rule: link");
        }
    }

    void Start() override
    {
        AddCommonSlotframe(0, m_length, NodeCell::ADVERTISING);
    }

    double PlanBeaconSpacingS(const SlotTemplate& times) const override
    {
        return m_beaconShare > 0 ? m_length / times.GetSlotsPerSecond() / m_beaconShare : 0;
    }

    double GetBeaconSpacingS() const override
    {
        return m_beaconShare > 0 ? PlanBeaconSpacingS(m_mac->GetTemplate()) : 0;
    }

  private:
    uint32_t GetMainLength() const override
    {
        return m_length;
    }

    uint32_t m_length;    ///< in slots
    double m_beaconShare; ///< of the cells
};

NS_OBJECT_ENSURE_REGISTERED(MinimalScheduler);

} // namespace ns3::tsch
