/** The tables that each step's `example` is written for. It applies to `visits`. */
export const exampleTables = {
  visits: `id,nhs_number,postcode,ward,age,cost,admitted,discharged
1,9990000018,LS1 4AP,A,34,120.5,2024-01-31,2024-02-02
2,9990000026,M1 1AE,B,,80,2024-02-15,2024-02-15
3,9990000034,B33 8TH,A,71,310.25,2024-03-01,2024-03-09
4,9990000042,CR2 6XH,B,58,95,2024-04-20,2024-04-21
`,
  wards: `ward,name
A,Cardiology
B,Oncology
`,
};
