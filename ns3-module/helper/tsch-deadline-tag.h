// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_DEADLINE_TAG_H
#define TSCH_DEADLINE_TAG_H

#include "ns3/tag.h"

#include <ostream>

namespace ns3::tsch
{

namespace detail
{

/// Carries a flow's deadline beside the bytes of its payload, for statistics alone.
class DeadlineTag : public Tag
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::DeadlineTag")
                                .SetParent<Tag>()
                                .SetGroupName("Tsch")
                                .AddConstructor<DeadlineTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(deadlineNs);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU64(deadlineNs);
    }

    void Deserialize(TagBuffer buffer) override
    {
        deadlineNs = buffer.ReadU64();
    }

    void Print(std::ostream& os) const override
    {
        os << deadlineNs << " ns";
    }

    int64_t deadlineNs{0}; ///< from a packet's making to its arrival
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_DEADLINE_TAG_H
