// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-six-p-message.h"

#include <algorithm>

namespace ns3::tsch
{

std::vector<uint8_t>
SixPMessage::Serialize() const
{
    constexpr uint8_t MSF_ID = 0;
    std::vector<uint8_t> bytes{static_cast<uint8_t>(isResponse << 4), code, MSF_ID, sequence};
    auto appendWord = [&](uint16_t word) {
        bytes.push_back(word & 0xFF);
        bytes.push_back(word >> 8);
    };
    if (!isResponse)
    {
        appendWord(handle);
    }
    if (!isResponse && code != CLEAR)
    {
        bytes.push_back(code == COUNT ? 0 : sends ? 1 : 2); // no option stands for all cells
    }
    if (count)
    {
        isResponse ? appendWord(*count) : bytes.push_back(*count);
    }
    for (const auto* list : {&leaving, &cells})
    {
        for (const SixPCell& cell : *list)
        {
            appendWord(cell.slot);
            appendWord(cell.offset);
        }
    }
    return bytes;
}

SixPBody::SixPBody(SixPMessage message)
    : FrameBody(message.Serialize().size()),
      message(std::move(message))
{
}

uint8_t
SixPBody::GetSubId() const
{
    return message.hasDraftSubId ? 0xC9 : FrameBody::GetSubId();
}

void
SixPBody::Write(std::vector<uint8_t>& bytes) const
{
    std::ranges::copy(message.Serialize(), std::back_inserter(bytes));
}

} // namespace ns3::tsch
