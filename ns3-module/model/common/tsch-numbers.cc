// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-numbers.h"

#include "ns3/tsch-config-error.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace ns3::tsch
{

namespace
{

/// Checks the shape and bounds of a NumbersValue.
class NumbersChecker : public AttributeChecker
{
  public:
    NumbersChecker(Shape shape, bool whole, double min, double max)
        : m_shape(shape),
          m_whole(whole),
          m_min(min),
          m_max(max)
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        const auto* numbers = dynamic_cast<const NumbersValue*>(&value);
        if (!numbers || (m_shape != Shape::TABLE && numbers->Get().size() > 1))
        {
            return false;
        }
        auto fits = [this](double x) {
            return x >= m_min && x <= m_max && (!m_whole || x == std::floor(x));
        };
        return std::ranges::all_of(numbers->Get(), [&](const NumberList& row) {
            return (m_shape != Shape::OPTIONAL || row.size() == 1) &&
                   std::ranges::all_of(row, fits);
        });
    }

    std::string GetValueTypeName() const override
    {
        return "ns3::tsch::NumbersValue";
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        const char* shapes[] = {"optional", "list", "table"};
        return Concat(shapes[static_cast<int>(m_shape)],
                      m_whole ? " int " : " double ",
                      m_min,
                      ':',
                      m_max);
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<NumbersValue>();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        const auto* from = dynamic_cast<const NumbersValue*>(&source);
        auto* to = dynamic_cast<NumbersValue*>(&destination);
        if (from && to)
        {
            to->Set(from->Get());
        }
        return from && to;
    }

  private:
    Shape m_shape; ///< how many numbers
    bool m_whole;  ///< whether fractions are refused
    double m_min;  ///< lowest value
    double m_max;  ///< highest value
};

/// Also takes a plain number.
class OptionalDoubleChecker : public NumbersChecker
{
  public:
    using NumbersChecker::NumbersChecker;

    bool Check(const AttributeValue& value) const override
    {
        const auto* plain = dynamic_cast<const DoubleValue*>(&value);
        return plain ? NumbersChecker::Check(NumbersValue({plain->Get()}))
                     : NumbersChecker::Check(value);
    }
};

} // namespace

std::vector<std::string>
Split(const std::string& text, char separator)
{
    std::vector<std::string> pieces;
    std::istringstream stream(text);
    for (std::string piece; std::getline(stream, piece, separator);)
    {
        if (!piece.empty())
        {
            pieces.push_back(piece);
        }
    }
    return pieces;
}

std::string
DecodeName(const std::string& text)
{
    std::string name;
    for (size_t i = 0; i < text.size(); ++i)
    {
        const char* digits = text.data() + i + 1;
        uint8_t byte = 0;
        const bool isCode = text[i] == '%' && i + 2 < text.size() &&
                            std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
        name += isCode ? static_cast<char>(byte) : text[i];
        i += isCode ? 2 : 0;
    }
    return name;
}

std::vector<std::string>
SplitNames(const std::string& text)
{
    std::vector<std::string> names = Split(text, ',');
    std::ranges::transform(names, names.begin(), DecodeName);
    return names;
}

NumbersValue::NumbersValue(const NumberList& list)
{
    Set(list);
}

const NumberTable&
NumbersValue::Get() const
{
    return m_rows;
}

void
NumbersValue::Set(const std::optional<double>& number)
{
    Set(number ? NumberList{*number} : NumberList{});
}

void
NumbersValue::Set(const NumberList& list)
{
    m_rows.assign(list.empty() ? 0 : 1, list);
}

void
NumbersValue::Set(const NumberTable& table)
{
    m_rows = table;
}

bool
NumbersValue::GetAccessor(std::optional<double>& number) const
{
    number = m_rows.empty() ? std::nullopt : std::optional(m_rows[0][0]);
    return true;
}

bool
NumbersValue::GetAccessor(NumberList& list) const
{
    list = m_rows.empty() ? NumberList{} : m_rows[0];
    return true;
}

bool
NumbersValue::GetAccessor(NumberTable& table) const
{
    table = m_rows;
    return true;
}

Ptr<AttributeValue>
NumbersValue::Copy() const
{
    return Create<NumbersValue>(*this);
}

std::string
NumbersValue::SerializeToString(Ptr<const AttributeChecker>) const
{
    std::ostringstream text;
    text.precision(15);
    for (size_t row = 0; row < m_rows.size(); ++row)
    {
        text << (row > 0 ? ";" : "");
        for (size_t column = 0; column < m_rows[row].size(); ++column)
        {
            text << (column > 0 ? "," : "") << m_rows[row][column];
        }
    }
    return text.str();
}

bool
NumbersValue::DeserializeFromString(std::string text, Ptr<const AttributeChecker>)
{
    m_rows.clear();
    for (const std::string& row : Split(text, ';'))
    {
        m_rows.emplace_back();
        for (const std::string& number : Split(row, ','))
        {
            char* end = nullptr;
            m_rows.back().push_back(std::strtod(number.c_str(), &end));
            if (*end != '\0')
            {
                return false;
            }
        }
    }
    return true;
}

Ptr<const AttributeChecker>
MakeRealsChecker(Shape shape, double min, double max)
{
    return Create<NumbersChecker>(shape, false, min, max);
}

Ptr<const AttributeChecker>
MakeOptionalDoubleChecker(double min, double max)
{
    return Create<OptionalDoubleChecker>(Shape::OPTIONAL, false, min, max);
}

Ptr<const AttributeChecker>
MakeIntegersChecker(Shape shape, double min, double max)
{
    return Create<NumbersChecker>(shape, true, min, max);
}

} // namespace ns3::tsch
