import logo from './logo.svg';

export const Brand = () => (
  <span className="brand">
    <img src={logo} alt="" width={24} height={24} />
    authline
  </span>
);
