// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_BEACON_H
#define TSCH_BEACON_H

#include "ns3/tsch-frame.h"
#include "ns3/tsch-hopping-sequence.h"

#include <algorithm>
#include <memory>

namespace ns3::tsch
{

/// The IEs of an Enhanced Beacon. As in Contiki-NG, it names the default template and lists no
/// cell.
struct Beacon : FrameBody
{
    static constexpr uint32_t BYTES = 17; ///< of the four IEs

    Beacon(uint64_t asn, uint8_t joinMetric, std::shared_ptr<const HoppingSequence> hopping)
        : FrameBody(BYTES +
                    (hopping ? 11 + hopping->GetLength() + WriteNotice(*hopping, asn).size() : 0)),
          asn(asn),
          joinMetric(joinMetric),
          hopping(hopping)
    {
    }

    void Write(std::vector<uint8_t>& bytes) const override
    {
        bytes.insert(bytes.end(), {6, 0x1A}); // synchronisation
        for (uint32_t byte = 0; byte < 5; ++byte)
        {
            bytes.push_back(asn >> 8 * byte);
        }
        bytes.push_back(joinMetric);
        bytes.insert(bytes.end(), {1, 0x1C, 0}); // timeslot template
        bytes.insert(bytes.end(),
                     {static_cast<uint8_t>(hopping ? 12 + hopping->GetLength() : 1),
                      0xC8,
                      hopping != nullptr});
        if (hopping)
        {
            bytes.resize(bytes.size() + 7); // page, number of channels and PHY
            bytes.insert(bytes.end(), {static_cast<uint8_t>(hopping->GetLength()), 0});
            std::ranges::copy(hopping->GetInForce(asn).GetSequence(), std::back_inserter(bytes));
            bytes.resize(bytes.size() + 2); // current hop
        }
        bytes.insert(bytes.end(), {1, 0x1B, 0}); // slotframes and links
        if (hopping)
        {
            std::ranges::copy(WriteNotice(*hopping, asn), std::back_inserter(bytes));
        }
    }

    /// @return the vendor's IE with the slot from which a sequence holds, and its changes until
    /// then
    static std::vector<uint8_t> WriteNotice(const HoppingSequence& hopping, uint64_t asn)
    {
        if (hopping.GetFromAsn() == 0)
        {
            return {};
        }
        std::vector<uint8_t> ie{0, 0xC0, 0x53, 0x54, 0x02};
        for (uint32_t byte = 0; byte < 5; ++byte)
        {
            ie.push_back(hopping.GetFromAsn() >> 8 * byte);
        }
        for (uint32_t place = 0; place < hopping.GetLength(); ++place)
        {
            if (const uint8_t channel = hopping.GetSequence()[place];
                channel != hopping.GetInForce(asn).GetSequence()[place])
            {
                ie.push_back(place << 4 | (channel - FIRST_CHANNEL));
            }
        }
        ie[0] = ie.size() - 2;
        return ie;
    }

    uint64_t asn;                                   ///< of its slot
    uint8_t joinMetric;                             ///< about its sender's hops to the gateway
    std::shared_ptr<const HoppingSequence> hopping; ///< null where the sequence never changes
};

} // namespace ns3::tsch

#endif // TSCH_BEACON_H
